// A lesson on the projector: the class's votes take the place of the teacher's own prediction.

import { element, find, findAll, setText } from "../../assets/scripts/base/dom.js";
import { ROOT } from "../../assets/scripts/base/server.js";
import { Projector, revealRow } from "../../assets/scripts/classes/projector.js";
import { votesCast, votesList } from "../../assets/scripts/classes/votes.js";

/** @import { Led } from "../../assets/scripts/classes/leading.js" */
/** @import { Question, TeacherScreen } from "../../assets/scripts/classes/types.js" */

/**
 * @param {HTMLElement} root
 * @param {Led} led
 * @param {number} step
 * @param {() => void} showAnswer Gives the engine's answer, and makes the change on the chart.
 */
export function leadStep(root, led, step, showAnswer) {
  const list = element("div");
  let stage = "";

  /** @param {TeacherScreen} screen */
  function show({ question, isRevealed, answered, joined }) {
    setText(find(row, ".count"), `${answered} of ${joined} answered`);
    const newStage = isRevealed ? "revealed" : "asking";
    if (!question || newStage === stage) return;
    stage = newStage;
    list.replaceChildren(votesList(question));
    if (!isRevealed) return;
    if (row.contains(document.activeElement)) find(root, ".next").focus({ preventScroll: true });
    row.hidden = true;
    showAnswer();
  }

  const row = revealRow(new Projector(root, led, { step, show, afterwards: `${ROOT}learn` }));
  root.classList.add("led");
  find(root, ".answers").after(list, row);
}

/**
 * @param {HTMLElement} item
 * @param {Question | undefined} question
 */
function showHowItWent(item, question) {
  const solution = question?.solution;
  const went = find(item, ".went");
  find(item, ".why").hidden = !solution;
  if (!question || !solution) {
    setText(went, "This one was not revealed.");
    return;
  }
  setText(went, `${solution.counts[solution.right]} of ${votesCast(solution)} were right.`);
  item.querySelector(".votes")?.remove();
  went.after(votesList(question));
}

/**
 * @param {HTMLElement} root
 * @param {Led} led
 */
export function leadRecap(root, led) {
  const items = findAll(root, ".recap > li");

  /** @param {TeacherScreen} screen */
  function show({ recap = [] }) {
    const byStep = new Map(recap.map((question) => [question.step, question]));
    items.forEach((item, place) => showHowItWent(item, byStep.get(place + 1)));
  }

  root.classList.add("led");
  setText(find(root, ".score"), "The class's predictions");
  for (const why of findAll(root, ".why")) why.hidden = true;
  new Projector(root, led, { step: items.length + 1, show, afterwards: `${ROOT}learn` });
}
