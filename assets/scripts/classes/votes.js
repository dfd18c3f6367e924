// A question's answers as a list, with a bar for each one's votes once it is revealed.

import { element } from "../base/dom.js";
import { written } from "./written.js";

/** @import { Question, Solution } from "./types.js" */

/** @param {Solution} solution */
export const votesCast = ({ counts }) => counts.reduce((sum, votes) => sum + votes, 0);

/**
 * @param {Question} question
 * @param {number} place
 */
function row({ answers, solution, vote }, place) {
  const item = element("li", {}, written("span", answers[place], "said"));
  if (!solution) return item;
  const votes = solution.counts[place];
  const share = votes / Math.max(votesCast(solution), 1);
  const isRight = place === solution.right;
  item.classList.toggle("right", isRight);
  item.style.setProperty("--share", String(share));
  if (isRight) item.prepend(element("span", { className: "tick", role: "img", ariaLabel: "The right answer" }, "✓"));
  if (place === vote) item.append(element("small", { dir: "ltr" }, "You"));
  item.append(element("b", { dir: "ltr" }, `${Math.round(100 * share)}% (${votes})`));
  return item;
}

/** @param {Question} question */
export function votesList(question) {
  const rows = question.answers.map((_, place) => row(question, place));
  return element("ul", { className: "votes", role: "list", dir: question.asked.direction }, ...rows);
}
