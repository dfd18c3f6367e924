// A lesson's question: the prediction, and then the change that answers it.

epifan.actions.anywhere.predict = (page, button) => {
  const question = button.closest(".question");
  const verdict = question.querySelector(".verdict");
  question.classList.add("answered");
  for (const each of question.querySelectorAll("button")) each.ariaPressed = each === button;
  const right = question.querySelector("[data-right=true]");
  verdict.textContent = `${button === right ? "Right." : `No. ${right.textContent}.`} ${verdict.dataset.because}`;
  // The scenario from before the change stays on the chart.
  const { start, end } = page.config.lesson;
  const before = Object.entries(start).filter(([name]) => !page.config.sharedWithPin.includes(name));
  const pin = { ...Object.fromEntries(before), ...("name" in start && { name: "Before" }) };
  page.open({ ...end, ...page.pins.flat(before.some(([name, value]) => end[name] !== value) ? [pin] : []) });
};
