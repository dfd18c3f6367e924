// One key's control. Beside a slider is a field that takes any value the key allows.

import { find, setText } from "../base/dom.js";
import { dateOfDay, dayOfDate, fromShown, shortText } from "../base/numbers.js";
import { buildControl, fillField } from "./inputs.js";
import { Rows } from "./rows.js";
import { positionOf, valueAt } from "./slider-scale.js";

/** @import { Key, RowsKey } from "../types.js" */

const MOST_STEPS_TO_A_NEW_VALUE = 40; // On a logarithmic slider, from 1 to 2 whole people.

/** @type {typeof import("./grid.js").Grid} */
let Grid;

/**
 * Few pages have a table to paste into, so only they load its editor. It must be there before their controls are made.
 * @param {Record<string, Key & {grid?: boolean}>} keys
 */
export async function loadEditorsFor(keys) {
  if (Object.values(keys).some(({ grid }) => grid)) ({ Grid } = await import("./grid.js"));
}

export class Control {
  /** @type {any} */
  value;

  /** The date of day 0. If there is one, every day is taken and shown as a date. */
  #dayZero = "";

  /** Where the slider stood when a key was pressed, or NaN while the pointer moves it. */
  #positionAtKey = NaN;

  /**
   * @param {HTMLElement} node
   * @param {string} name
   * @param {Key} key
   * @param {(value: any) => void} onChange
   */
  constructor(node, name, key, onChange) {
    const { field, slider, choice, rowsNode } = buildControl(node, name, key);
    this.node = node;
    this.name = name;
    this.key = key;
    this.onChange = onChange;
    this.field = field;
    this.slider = slider;
    this.choice = choice;
    const rowsKey = /** @type {RowsKey & {grid: boolean}} */ (key);
    this.rows = rowsNode && !rowsKey.grid ? new Rows(rowsNode, rowsKey, onChange) : undefined;
    this.grid = rowsNode && rowsKey.grid ? new Grid(rowsNode, name, rowsKey, onChange) : undefined;
    field?.addEventListener("change", () => this.#typed(field.value));
    choice?.addEventListener("change", (event) => this.#chosen(/** @type {HTMLInputElement} */ (event.target).value));
    slider?.addEventListener("input", () => this.#slid(slider));
    slider?.addEventListener("keydown", () => {
      this.#positionAtKey = slider.valueAsNumber;
    });
    slider?.addEventListener("pointerdown", () => {
      this.#positionAtKey = NaN;
    });
  }

  /** Whether it stands in the group that most users never open. */
  get isAdvanced() {
    return this.node.closest(".advanced") !== null;
  }

  /** @param {any} value */
  set(value) {
    if (this.slider && this.#fitsSlider(value)) this.slider.value = String(positionOf(this.key, value));
    this.#show(value);
  }

  /** @param {string} dayZero */
  setCalendar(dayZero) {
    this.#dayZero = dayZero;
    this.rows?.setCalendar(dayZero);
    if (this.key.unit === "day") this.#showInField();
  }

  reveal() {
    this.node.closest("details")?.toggleAttribute("open", true);
    this.node.scrollIntoView({ block: "center" });
    this.field?.focus();
  }

  /** @param {string} message Empty if there is no error. */
  showError(message) {
    setText(find(this.node, ".error"), message);
    if (this.field) this.field.ariaInvalid = String(Boolean(message));
    if (message) this.node.hidden = false;
  }

  get isInSight() {
    const { top, bottom, height } = this.node.getBoundingClientRect();
    const isShown = this.node.checkVisibility?.() && height > 0;
    return isShown && top >= 0 && bottom <= innerHeight;
  }

  get #showsDate() {
    return this.key.unit === "day" && Boolean(this.#dayZero);
  }

  /** @param {unknown} value */
  #fitsSlider(value) {
    const isEndless = Boolean(this.key.endless) && value === this.key.endless;
    return typeof value === "number" || isEndless;
  }

  /** @param {string} text */
  #read(text) {
    if (this.key.text) return text;
    return this.#showsDate ? dayOfDate(this.#dayZero, text) : fromShown(text, this.key);
  }

  /** @param {string} text */
  #typed(text) {
    const value = this.#read(text);
    if (this.#fitsSlider(value)) this.set(value);
    this.onChange(value);
  }

  /** @param {string} text An option's value, which may have been a number. */
  #chosen(text) {
    const [value] = this.key.options.find(([option]) => String(option) === text) ?? [];
    this.#moved(value);
  }

  /**
   * On a logarithmic slider several steps round to one value, and a key must get past them.
   * @param {HTMLInputElement} slider
   */
  #slid(slider) {
    const direction = Math.sign(slider.valueAsNumber - this.#positionAtKey);
    const isStuck = () => valueAt(this.key, slider.valueAsNumber) === this.value;
    const steps = direction ? MOST_STEPS_TO_A_NEW_VALUE : 0;
    for (let step = 0; step < steps && isStuck(); step++) slider.stepUp(direction);
    this.#moved(valueAt(this.key, slider.valueAsNumber));
  }

  /**
   * The request leaves first. The slider already stands where the user put it.
   * @param {any} value
   */
  #moved(value) {
    this.onChange(value);
    this.#show(value);
  }

  /** @param {any} value */
  #show(value) {
    this.value = value;
    this.rows?.set(value);
    this.grid?.set(value);
    this.#showInField();
    this.#showInChoice();
    if (this.slider && this.#fitsSlider(value)) this.#describeSlider(this.slider);
  }

  #showInField() {
    const { field, key, value } = this;
    if (!field) return;
    if (key.unit === "day") {
      field.type = this.#showsDate ? "date" : "text";
      this.node.classList.toggle("date", this.#showsDate);
    }
    if (this.#showsDate) fillField(field, dateOfDay(this.#dayZero, value));
    else fillField(field, value, { ...key, ungrouped: this.name === "seed" });
  }

  #showInChoice() {
    const text = String(this.value);
    if (this.choice instanceof HTMLSelectElement) this.choice.value = text;
    for (const radio of this.choice?.querySelectorAll("input") ?? []) radio.checked = radio.value === text;
  }

  /** @param {HTMLInputElement} slider */
  #describeSlider(slider) {
    const { percent, endless, unit } = this.key;
    const filled = (slider.valueAsNumber - Number(slider.min)) / (Number(slider.max) - Number(slider.min));
    slider.ariaValueText = this.value === endless ? this.value : `${shortText(this.value, percent)} ${unit}`.trim();
    slider.style.setProperty("--filled", String(filled));
  }
}
