// A lesson's question: the prediction, and then the change that answers it. The link says which answer was chosen.

(() => {
  function reveal(page, chosen) {
    const question = page.root.querySelector(".question");
    const [verdict, right] = [question.querySelector(".verdict"), question.querySelector("[data-right=true]")];
    const buttons = [...question.querySelectorAll("button")];
    question.classList.add("answered");
    buttons.forEach((each, place) => (each.ariaPressed = place + 1 === chosen));
    const mark = buttons[chosen - 1] === right ? "Right." : `${buttons[chosen - 1] ? "No. " : ""}${right.textContent}.`;
    verdict.textContent = `${mark} ${verdict.dataset.because}`;
    page.config.path = `${page.config.path.replace(/answer=\d+&/, "")}answer=${chosen}&`;
  }

  epifan.actions.anywhere.predict = (page, button) => {
    reveal(page, [...button.parentNode.children].indexOf(button) + 1);
    // The scenario from before the change stays on the chart.
    const { start, end } = page.config.lesson;
    const before = Object.entries(start).filter(([name]) => !page.config.sharedWithPin.includes(name));
    const pin = { ...Object.fromEntries(before), ...("name" in start && { name: "Before" }) };
    page.open({ ...end, ...page.pins.flat(before.some(([name, value]) => end[name] !== value) ? [pin] : []) });
  };

  epifan.onMount.push((page) => {
    if (!page.config.lesson) return;
    const { start, end } = page.config.lesson;
    const chosen = new URLSearchParams(location.search).get("answer");
    // A link with no answer in it can still have the change on show.
    const changed = Object.keys(end).every((name) => end[name] === start[name] || page.values[name] === end[name]);
    if (chosen !== null || changed || page.pins.all.length) reveal(page, Number(chosen) || 0);
  });
})();
