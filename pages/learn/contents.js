// The list of lessons, with how far each has been done in this tab.

import { find, findAll } from "../../assets/scripts/base/dom.js";
import { predictionsIn, tally } from "./predictions.js";

/**
 * @param {string} course
 * @param {number} steps
 */
function progressIn(course, steps) {
  const made = Object.values(predictionsIn(course));
  if (made.length === steps) return `✓ Finished: ${tally(made)}`;
  return made.length ? `${made.length} of ${steps} steps done` : `${steps} steps`;
}

/** @param {HTMLElement} root */
export function mount(root) {
  for (const item of findAll(root, "[data-course]")) {
    const course = String(item.dataset.course);
    const steps = Number(item.dataset.steps);
    find(item, "small").textContent = progressIn(course, steps);
    item.classList.toggle("finished", Object.keys(predictionsIn(course)).length === steps);
  }
  root.querySelector("[data-course]:not(.finished)")?.classList.add("up-next");
  if (location.hash === "#make") find(root, "#make").scrollIntoView();
}
