// What a phone shows of a lesson: a question, its answer, and the end.

import { element, find, findAll, setText } from "../../assets/scripts/base/dom.js";
import { ROOT } from "../../assets/scripts/base/server.js";
import { votesList } from "../../assets/scripts/classes/votes.js";
import { written } from "../../assets/scripts/classes/written.js";

/** @import { Question, StudentScreen } from "../../assets/scripts/classes/types.js" */

/** @param {Question} question */
const wasRight = ({ vote, solution }) => vote === solution?.right;

/** @param {Question} question */
function howItWent(question) {
  if (question.vote === null) return "You did not answer this one.";
  return wasRight(question) ? "✓ You were right." : "✗ Not this time.";
}

/** @param {Question} question */
function explanation(question) {
  const { solution } = question;
  if (!solution) return [];
  return [votesList(question), element("p", {}, solution.figures), written("p", solution.why)];
}

/**
 * @param {Question} question
 * @param {(answer: number) => void} choose
 */
function askingParts({ text, asked, answers }, choose) {
  const buttons = answers.map((answer, place) => {
    return element("button", { type: "button", onclick: () => choose(place) }, written("span", answer));
  });
  const background = element("details", {}, element("summary", {}, "Background"), written("p", text));
  return [
    written("h1", asked),
    element("div", { className: "choices", role: "group", ariaLabel: "Answers", dir: asked.direction }, ...buttons),
    element("p", { className: "state", role: "status" }),
    text.plain ? background : "",
  ];
}

/** @param {Question} question */
function revealedParts(question) {
  const outcome = element("h1", { className: wasRight(question) ? "was-right" : "" }, howItWent(question));
  return [outcome, written("p", question.asked, "asked"), ...explanation(question)];
}

/** @param {Question[]} recap */
function recapParts(recap) {
  const answered = recap.filter(({ vote }) => vote !== null);
  const score = `Your predictions: ${answered.filter(wasRight).length} of ${answered.length} right`;
  const sections = recap.map((question) => {
    const outcome = element("p", { className: wasRight(question) ? "was-right" : "" }, howItWent(question));
    return element("section", {}, written("h2", question.asked), outcome, ...explanation(question));
  });
  return [element("h1", {}, answered.length ? score : "The lesson is over"), ...sections];
}

/**
 * @param {StudentScreen} screen
 * @param {(answer: number) => void} choose
 */
export function lessonParts({ title, step, steps, question, recap = [] }, choose) {
  const where = element("span", {}, question ? `Step ${step} of ${steps}` : "The end");
  const place = element("p", { className: "where" }, written("span", title), where);
  if (!question) return [place, ...recapParts(recap)];
  return [place, ...(question.solution ? revealedParts(question) : askingParts(question, choose))];
}

/**
 * @param {HTMLElement} root
 * @param {number | null} chosen
 * @param {{isSent: boolean}} progress
 */
export function markChoice(root, chosen, { isSent }) {
  findAll(root, ".choices button").forEach((button, place) => {
    button.ariaPressed = String(place === chosen);
  });
  const progress = isSent ? "Your answer is in. You can change it until the reveal." : "Sending…";
  setText(find(root, ".state"), chosen === null ? "Choose what you expect." : progress);
}

export function endedParts() {
  const ways = [
    element("a", { href: `${ROOT}learn` }, "Try the lessons yourself →"),
    element("a", { href: `${ROOT}join` }, "Join another class →"),
  ];
  return [element("h1", {}, "This class has ended"), ...ways.map((way) => element("p", {}, way))];
}
