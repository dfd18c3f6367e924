// The controls that Outbreak and Plan have beyond those of single keys: the place, immunity by age, and the marks.

import { find } from "../base/dom.js";
import "../controls/grid.js"; // So that it is preloaded with the pages that have tables of ages and contacts.
import { ImmunityTable } from "./immunity.js";
import { showMark } from "./marks.js";
import { PlaceBox } from "./place-box.js";

/** @import { Page } from "../page/page.js" */

/** @param {Page} page */
export function connectSituationControls(page) {
  const place = new PlaceBox(page, find(page.root, ".place-box"));
  const immunity = new ImmunityTable(page);
  const labels = new Map([...page.controls.byName].map(([name, { node }]) => [name, find(node, ".label")]));
  labels.set("country", place.label);
  labels.set("immunity", immunity.label);
  // Its label is hidden, since the heading above it says the same.
  find(page.root, "[data-key=disease] select").ariaLabel = page.config.keys.disease.label;
  page.on("shown", () => {
    const { marks } = page.shown.display;
    place.show();
    immunity.show();
    for (const [name, label] of labels) showMark(label, marks[name]);
  });
}
