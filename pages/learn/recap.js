// The end of a lesson: how each prediction went.

import { element, find, findAll } from "../../assets/scripts/base/dom.js";
import { ledInThisTab } from "../../assets/scripts/classes/leading.js";
import { markSteps, predictionsIn, tally } from "./predictions.js";

/** @import { Prediction } from "./predictions.js" */

/** @param {Prediction | undefined} prediction */
function howItWent(prediction) {
  if (!prediction) return ["You have not answered this one."];
  const { said, right, figures } = prediction;
  // An answer may run right to left, within a sentence that does not.
  const own = element("bdi", {}, said);
  if (said === right) return ["✓ You said “", own, `”. ${figures}`];
  return ["✗ You said “", own, "”, and the answer is “", element("bdi", {}, right), `”. ${figures}`];
}

/**
 * @param {HTMLElement} root
 * @param {{course: string}} config
 */
export async function mount(root, { course }) {
  const led = ledInThisTab(course);
  if (led) {
    const { leadRecap } = await import("./lead-class.js");
    leadRecap(root, led);
    return;
  }
  const byStep = predictionsIn(course);
  const made = Object.values(byStep);
  markSteps(root, course);
  if (made.length) find(root, ".score").append(`: ${tally(made)}`);
  findAll(root, ".recap li").forEach((item, place) => {
    const prediction = byStep[place + 1];
    find(item, ".went").replaceChildren(...howItWent(prediction));
    find(item, ".why").hidden = !prediction;
  });
}
