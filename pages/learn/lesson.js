// A lesson's question: the prediction, and then the change that answers it. The link says which answer was chosen.

(() => {
  // By step: the first prediction made in this tab, and whether it was right.
  const predictions = (course) => epifan.session.read(`predictions-${course}`) ?? {};

  function markSteps(root, course) {
    root.querySelectorAll(".steps a").forEach((mark, place) => mark.classList.toggle("done", place + 1 in predictions(course)));
  }

  function reveal(page, chosen) {
    const question = page.root.querySelector(".question");
    const [verdict, right] = [question.querySelector(".verdict"), question.querySelector("[data-right=true]")];
    const buttons = [...question.querySelectorAll("button")];
    question.classList.add("answered");
    buttons.forEach((each, place) => (each.ariaPressed = place + 1 === chosen));
    const mark = buttons[chosen - 1] === right ? "Right." : `${buttons[chosen - 1] ? "No. " : ""}${right.textContent}.`;
    verdict.textContent = `${mark} ${verdict.dataset.because}`;
    page.config.path = `${page.config.path.replace(/answer=\d+&/, "")}answer=${chosen}&`;
    return right;
  }

  epifan.actions.anywhere.predict = (page, button) => {
    const right = reveal(page, [...button.parentNode.children].indexOf(button) + 1);
    const { start, end, course, step } = page.config.lesson;
    const made = { said: button.textContent, right: right.textContent, figures: page.root.querySelector(".verdict").dataset.figures };
    epifan.session.write(`predictions-${course}`, { [step]: made, ...predictions(course) });
    markSteps(page.root, course);
    // The scenario from before the change stays on the chart.
    const before = Object.entries(start).filter(([name]) => !page.config.sharedWithPin.includes(name));
    const [was, is] = "name" in start ? [{ name: "Before" }, { name: "After" }] : [{}, {}];
    page.open({ ...end, ...is, ...page.pins.flat(before.some(([name, value]) => end[name] !== value) ? [{ ...Object.fromEntries(before), ...was }] : []) });
    page.root.querySelector(".teaching nav").scrollIntoView({ block: "nearest" });
  };

  epifan.onMount.push((page) => {
    if (!page.config.lesson) return;
    const { start, end, course } = page.config.lesson;
    markSteps(page.root, course);
    // Nobody pinned anything here: what is pinned is how it was before.
    const show = page.charts.show.bind(page.charts);
    page.charts.show = (charts) => show(JSON.parse(JSON.stringify(charts).replace(/("| )Pinned\b/g, "$1Before")));
    const chosen = new URLSearchParams(location.search).get("answer");
    // A link with no answer in it can still have the change on show.
    const changed = Object.keys(end).every((name) => end[name] === start[name] || page.values[name] === end[name]);
    if (chosen !== null || changed || page.pins.all.length) reveal(page, Number(chosen) || 0);
  });

  const tally = (made) => `${Object.values(made).filter(({ said, right }) => said === right).length} of ${Object.keys(made).length} right`;

  epifan.scripts.recap = (root, { course }) => {
    const made = predictions(course);
    markSteps(root, course);
    if (Object.keys(made).length) root.querySelector(".score").append(`: ${tally(made)}`);
    root.querySelectorAll(".recap li").forEach((item, place) => {
      const { said, right, figures } = made[place + 1] ?? {};
      item.querySelector(".went").textContent = !said ? "You have not answered this one." : said === right ? `✓ You said “${said}”. ${figures}` : `✗ You said “${said}”, and the answer is “${right}”. ${figures}`;
      item.querySelector(".why").hidden = !said;
    });
  };

  epifan.scripts.contents = (root) => {
    for (const item of root.querySelectorAll("[data-course]")) {
      const [made, steps] = [predictions(item.dataset.course), Number(item.dataset.steps)];
      const done = Object.keys(made).length;
      item.querySelector("small").textContent = done === steps ? `✓ Finished: ${tally(made)}` : done ? `${done} of ${steps} steps done` : `${steps} steps`;
    }
    if (location.hash === "#make") root.querySelector("#make").scrollIntoView();
  };

  // At a random time, so that a whole class does not come back at once.
  epifan.scripts.busy = () => setTimeout(() => location.reload(), 2000 + 3000 * Math.random());
})();
