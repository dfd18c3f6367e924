// Printing any step prints the whole lesson as a worksheet. Its charts are asked for only then, since few will print.

import { onAction } from "../../assets/scripts/base/actions.js";
import { element, findAll } from "../../assets/scripts/base/dom.js";
import { ROOT } from "../../assets/scripts/base/server.js";
import { suspendTheme } from "../../assets/scripts/base/theme.js";
import { fitted } from "../../assets/scripts/charts/axes.js";
import { drawFigure } from "../../assets/scripts/charts/plotly.js";
import { keyItems, themed } from "../../assets/scripts/charts/styling.js";
import { crowdsIn, Dots, peakDay } from "./dots.js";

/** @import { Page } from "../../assets/scripts/page/page.js" */
/** @import { ChartContent, Values } from "../../assets/scripts/types.js" */

/** @typedef {{view: string, chart: string, start: Values, captioned: boolean}} Task From worksheet.py. */

// In pixels. These fit within the usual margins of both A4 and Letter.
const WHOLE_WIDTH = { width: 640, height: 200 };
const BESIDE_A_CROWD = { ...WHOLE_WIDTH, width: 440 };
const MISSING = "This chart could not be loaded. Cancel, and print again in a moment.";

/**
 * The browser's own Print waits for nothing, so the request must block.
 * @param {Task} task
 * @returns {ChartContent | undefined}
 */
function chartBeforeTheChange({ view, chart, start }) {
  const request = new XMLHttpRequest();
  request.open("POST", `${ROOT}_epifan/show/${view}`, false);
  request.setRequestHeader("Content-Type", "application/json");
  try {
    request.send(JSON.stringify({ values: start, before: {}, lesson: true }));
  } catch {
    return undefined;
  }
  return request.status === 200 ? JSON.parse(request.responseText).display.charts[chart] : undefined;
}

/**
 * @param {HTMLElement} place
 * @param {ChartContent} content
 */
function draw(place, content) {
  const [crowd] = crowdsIn(content);
  const figure = themed(content.figure.data, fitted(content.figure.layout, crowd ? BESIDE_A_CROWD : WHOLE_WIDTH, 1));
  const curves = element("div");
  const key = element("div", { className: "key" }, ...keyItems(figure.data));
  const pictures = element("div", { className: "pictures" }, element("div", {}, key, curves));
  if (crowd) {
    const dots = new Dots({ ...crowd, label: `Day ${peakDay(crowd)}` });
    dots.show(peakDay(crowd));
    pictures.prepend(dots.node);
  }
  place.replaceChildren(element("strong", {}, content.title), pictures, element("figcaption", {}, content.summary));
  drawFigure(curves, figure);
}

/** @param {Page} page */
function fill(page) {
  /** @type {Task[]} */
  const tasks = page.config.lesson.tasks;
  suspendTheme(true);
  findAll(page.root, ".worksheet figure").forEach((place, step) => {
    if (place.querySelector(".pictures")) return;
    const content = chartBeforeTheChange(tasks[step]);
    if (content) draw(place, tasks[step].captioned ? content : { ...content, summary: "" });
    else place.textContent = MISSING;
  });
}

/** @param {Page} page */
export function mount(page) {
  onAction("worksheet", () => print());
  addEventListener("beforeprint", () => fill(page), { signal: page.signal });
  addEventListener("afterprint", () => suspendTheme(false), { signal: page.signal });
}
