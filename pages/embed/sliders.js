// An embed's sliders. Each stands for a key, or for one cell of a key that holds rows.

import { element } from "../../assets/scripts/base/dom.js";
import { Controls } from "../../assets/scripts/controls/controls.js";
import { readRows, writeRows } from "../../assets/scripts/controls/row-text.js";

/** @import { Key, Values } from "../../assets/scripts/types.js" */

/**
 * @typedef {object} Slider `Slider` in sliders.py.
 * @property {string} name
 * @property {Key} control
 * @property {string} key
 * @property {{row: number, column: number} | null} cell
 */

/** @param {Slider} slider */
function nodeFor({ name }) {
  const node = element("div", { className: "control", role: "group" });
  node.dataset.key = name;
  node.setAttribute("aria-labelledby", `label-${name}`);
  return node;
}

export class Sliders {
  /**
   * @param {HTMLElement} root
   * @param {Slider[]} sliders
   * @param {{values: () => Values, onChange: (changes: Values) => void}} scenario
   */
  constructor(root, sliders, { values, onChange }) {
    const keys = Object.fromEntries(sliders.map(({ name, control }) => [name, control]));
    root.prepend(...sliders.map(nodeFor));
    root.hidden = !sliders.length;
    this.sliders = sliders;
    this.values = values;
    this.controls = new Controls(root, keys, (changes) => onChange(this.#asKeys(changes)));
  }

  /** @param {Values} values Of keys. */
  set(values) {
    this.controls.set({ ...values, ...this.#cellsIn(values) });
  }

  /**
   * Shows values that another slider has brought about.
   * @param {Values} values
   */
  follow(values) {
    this.controls.follow({ ...values, ...this.#cellsIn(values) });
  }

  /**
   * The values of the sliders of rows.
   * @param {Values} values
   */
  #cellsIn(values) {
    /** @type {Values} */
    const cells = {};
    for (const { name, key, cell } of this.sliders) {
      if (cell && key in values) cells[name] = Number(readRows(values[key])[cell.row][cell.column]);
    }
    return cells;
  }

  /** @param {Values} changes Of one slider, by its name. */
  #asKeys(changes) {
    const slider = this.sliders.find(({ name }) => name in changes);
    if (!slider?.cell) return changes;
    const rows = readRows(this.values()[slider.key]);
    rows[slider.cell.row][slider.cell.column] = changes[slider.name];
    return { [slider.key]: writeRows(rows, []) };
  }
}
