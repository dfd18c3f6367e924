// A lesson's question: the prediction, and then the change that answers it.
//
// The address never says how far she has come, so that sharing it gives nothing away. The tab remembers that instead.

import { find, findAll } from "../../assets/scripts/base/dom.js";
import { toast } from "../../assets/scripts/base/messages.js";
import { copy } from "../../assets/scripts/base/saving.js";
import { post, postJson } from "../../assets/scripts/base/server.js";
import { session } from "../../assets/scripts/base/storage.js";
import { differing, isEmpty, pick, without } from "../../assets/scripts/base/values.js";
import { classesAreOffered, ledInThisTab } from "../../assets/scripts/classes/leading.js";
import { startButton } from "../../assets/scripts/classes/starting.js";
import { onPageAction } from "../../assets/scripts/page/current.js";
import { markSteps, notePrediction } from "./predictions.js";

/** @import { Page } from "../../assets/scripts/page/page.js" */
/** @import { Values } from "../../assets/scripts/types.js" */

/** @typedef {{start: Values, end: Values, course: string, step: number}} Lesson From `_step` in layout.py. */
/** @typedef {{values: Values, chosen: number | null}} Progress `chosen` is null while the answer is not on show. */

/** @param {Page} page */
const answersOf = (page) => findAll(page.root, ".question button");

/** @param {Page} page */
const rightAnswerOf = (page) => find(page.root, ".question [data-right=true]");

/**
 * @param {Page} page
 * @param {number} chosen Counted from 1, or 0 if nobody has answered.
 */
function reveal(page, chosen) {
  const answers = answersOf(page);
  const picked = answers[chosen - 1];
  const right = rightAnswerOf(page);
  const verdict = find(page.root, ".verdict");
  // Its nodes keep the answer's maths and its direction.
  const correction = [picked ? "No. " : "", ...right.cloneNode(true).childNodes, "."];
  find(page.root, ".question").classList.add("answered");
  answers.forEach((answer) => answer.setAttribute("aria-pressed", String(answer === picked)));
  verdict.replaceChildren(...(picked === right ? ["Right."] : correction), ` ${verdict.dataset.because}`);
}

/**
 * Makes the lesson's change. The scenario from before it stays on the chart.
 * @param {Page} page
 * @param {Lesson} lesson
 */
function makeChange(page, { start, end }) {
  const before = without(start, page.config.sharedWithPin);
  const after = { ...end };
  const pins = isEmpty(differing(before, end)) ? [] : [before];
  if ("name" in start) {
    before.name = "Before";
    after.name = "After";
  }
  page.open({ ...after, ...page.pins.flat(pins) });
}

/**
 * @param {Page} page
 * @param {HTMLElement} answer
 */
function predict(page, answer) {
  /** @type {Lesson} */
  const lesson = page.config.lesson;
  const { figures = "" } = find(page.root, ".verdict").dataset;
  reveal(page, answersOf(page).indexOf(answer) + 1);
  notePrediction(lesson.course, lesson.step, {
    said: answer.textContent,
    right: rightAnswerOf(page).textContent,
    figures,
  });
  markSteps(page.root, lesson.course);
  makeChange(page, lesson);
  find(page.root, ".teaching nav").scrollIntoView({ block: "nearest" });
}

/**
 * @param {Page} page
 * @returns {Progress}
 */
function progressOf(page) {
  const isAnswered = page.root.querySelector(".question.answered") !== null;
  const chosen = answersOf(page).findIndex((answer) => answer.ariaPressed === "true") + 1;
  return { values: page.shown.values, chosen: isAnswered ? chosen : null };
}

/** Whether she has reloaded the page or come back to it, as against following a link. */
function isReturning() {
  const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  return arrival?.type === "reload" || arrival?.type === "back_forward";
}

/**
 * Links used to hold the answer that was chosen and the keys on show, and those still open as they were.
 * @param {Page} page
 */
function followLink(page) {
  /** @type {Lesson} */
  const { start, end } = page.config.lesson;
  const chosen = new URLSearchParams(location.search).get("answer");
  const changingKeys = Object.keys(differing(end, start));
  const showsTheChange = isEmpty(differing(pick(end, changingKeys), page.values)) || page.pins.all.length > 0;
  if (chosen !== null || showsTheChange) reveal(page, Number(chosen) || 0);
}

/** @param {Page} page */
function studyAlone(page) {
  /** @type {Lesson} */
  const { course, step } = page.config.lesson;
  const name = `progress-${step}-${course}`;
  /** @type {Progress | null} */
  const kept = isReturning() ? session.read(name) : null;
  if (kept) {
    page.open(kept.values);
    if (kept.chosen !== null) reveal(page, kept.chosen);
  } else {
    followLink(page);
  }
  page.on("shown", () => session.write(name, progressOf(page)));
  onPageAction("predict", predict);
  markSteps(page.root, course);
  if (!classesAreOffered()) return;
  const open = () => postJson("class/open-lesson", { course });
  const title = find(page.root, ".teaching h1").textContent;
  find(page.root, ".place").append(startButton({ course, title, open, address: () => page.link }));
}

/** @param {Page} page */
async function copyLink(page) {
  await copy(page.link);
  toast("Link copied. It opens this step unanswered.");
}

/** @param {Page} page */
async function showLinkAsCode(page) {
  const { showCode } = await import("../../assets/scripts/sharing/links.js");
  showCode(await post("code", page.link));
}

/** @param {Page} page */
export async function mount(page) {
  /** @type {Lesson} */
  const lesson = page.config.lesson;
  const led = ledInThisTab(lesson.course);
  onPageAction("copy", copyLink);
  onPageAction("code", showLinkAsCode);
  if (!led) {
    studyAlone(page);
    return;
  }
  const { leadStep } = await import("./lead-class.js");
  leadStep(page.root, led, lesson.step, () => {
    reveal(page, 0);
    makeChange(page, lesson);
  });
}
