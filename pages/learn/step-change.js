// The part of a step's form that says what changes: a control and its new value, or the way from a pin to the present.

import { element } from "../../assets/scripts/base/dom.js";
import { fieldText, fromShown, shortText } from "../../assets/scripts/base/numbers.js";
import { menu } from "./fields.js";

/** @import { Control } from "../../assets/scripts/controls/control.js" */
/** @import { Page } from "../../assets/scripts/page/page.js" */
/** @import { Key, Values } from "../../assets/scripts/types.js" */

/** @typedef {{values: Values, move: Values, words: string}} Change The values before it, and the controls' move. */

const USUAL_FIRST_CHOICES = ["r0", "volatility"];

/**
 * @param {Key} key
 * @param {any} value
 */
function valueText({ options, percent, unit }, value) {
  const [, label] = options.find(([option]) => option === value) ?? [];
  const space = unit === "%" ? "" : " ";
  return label ?? `${shortText(value, percent) || "not set"}${space}${unit}`.trim();
}

/** @param {Control} control */
function rowNames({ rows }) {
  return rows?.rows.map(([name]) => name || rows.key.noun).join(", ");
}

/** @param {Control} control */
const headingOf = ({ node }) => node.closest(".group")?.querySelector("h2, summary")?.textContent ?? "";

/**
 * Rows can be the change only if there are some, and if the scenario can do without them.
 * @param {Control} control
 */
const canChange = ({ rows }) => !rows || (rows.rows.length > 0 && !rows.key.fewest);

/**
 * Twice the present value if its slider reaches that far, or else half.
 * @param {Key} key
 * @param {unknown} now
 */
function suggestedValue({ slider, limits }, now) {
  if (typeof now !== "number") return "";
  const [, highest = Infinity] = slider ?? limits ?? [];
  const canDouble = now && 2 * now <= highest;
  const value = canDouble ? 2 * now : (now || highest) / 2;
  return Number(value.toPrecision(2));
}

export class StepChange {
  /** @type {HTMLSelectElement | HTMLInputElement | undefined} */
  #newValue;

  #target = element("span", { className: "target" });

  /**
   * @param {Page} page
   * @param {Control[]} controls Those that may change.
   * @param {() => void} onChange
   */
  constructor(page, controls, onChange) {
    this.page = page;
    this.onChange = onChange;
    this.choice = menu("The control that changes", []);
    this.node = element("div", { className: "change" }, element("label", {}, "The change", this.choice), this.#target);
    this.#fillChoice(controls.filter(canChange));
    this.#showTarget();
    this.choice.onchange = () => {
      this.#showTarget();
      onChange();
    };
  }

  /** The key that changes, or none if the change is that from the pin. */
  get name() {
    return this.choice.value;
  }

  /** @returns {Change} */
  read() {
    const { name, page } = this;
    const { values } = page.shown;
    if (!name) return { values, move: {}, words: this.#wordsForPin() };
    const control = page.controls.get(name);
    const { key } = control;
    if (control.rows) {
      const words = `“${rowNames(control)}” is added.`;
      return { values: { ...values, [name]: "" }, move: { [name]: values[name] }, words };
    }
    const text = this.#newValue?.value ?? "";
    const [to = fromShown(text, key)] = key.options.find(([option]) => String(option) === text) ?? [];
    const words = `“${key.label}” goes from ${valueText(key, values[name])} to ${valueText(key, to)}.`;
    return { values, move: { [name]: to }, words };
  }

  #wordsForPin() {
    const { display, pinned } = this.page.shown;
    const before = display.names.at(-1 - this.page.pins.all.length);
    if (before) return `“${before}” gives way to “${display.names.at(-1)}”.`;
    const changes = pinned.differences.map(({ label, settings }) => `${label} ${settings.join(" changes to ")}`);
    return changes.length ? `${changes.join("; ")}.` : pinned.note;
  }

  /** @param {Control[]} controls */
  #fillChoice(controls) {
    const { page, choice } = this;
    const hasPin = page.pins.all.length > 0;
    const origin = page.pins.prefixes.length > 1 ? "first kept" : "pinned";
    if (hasPin) choice.append(new Option(`From the ${origin} scenario to the present one`, ""));
    for (const label of new Set(controls.map(headingOf))) {
      const own = controls.filter((control) => headingOf(control) === label);
      const options = own.map(
        (each) => new Option(each.rows ? `Adding “${rowNames(each)}”` : each.key.label, each.name),
      );
      choice.append(element("optgroup", { label }, ...options));
    }
    const lastMovedFirst = [...page.entered].reverse();
    const withSliders = controls.filter(({ slider }) => slider).map(({ name }) => name);
    const candidates = [...lastMovedFirst, ...USUAL_FIRST_CHOICES, ...withSliders];
    const likely = candidates.find((name) => controls.some((control) => control.name === name));
    if (likely && !hasPin) choice.value = likely;
  }

  #showTarget() {
    const { name, page } = this;
    this.#target.replaceChildren();
    if (!name) return;
    if (page.controls.get(name).rows) {
      this.#target.append("as it stands on the page. For another size or day, close this, change it and come back.");
      return;
    }
    const { key } = page.controls.get(name);
    const now = page.values[name];
    const ariaLabel = "Its new value";
    const otherOptions = key.options.filter(([option]) => option !== now);
    const value = fieldText(suggestedValue(key, now), key.percent);
    this.#newValue = key.options.length
      ? menu(ariaLabel, otherOptions)
      : element("input", { type: "text", inputMode: "decimal", ariaLabel, value });
    this.#newValue.onchange = this.onChange;
    this.#target.append(`from ${valueText(key, now)} to`, this.#newValue, key.unit ?? "");
  }
}
