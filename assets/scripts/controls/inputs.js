// The native inputs of one control: a field, perhaps with a slider; a choice; or a place for rows.

import { actionButton } from "../base/actions.js";
import { element } from "../base/dom.js";
import { fieldText, fromShown, shortText } from "../base/numbers.js";
import { sliderEnds } from "./slider-scale.js";

/** @import { Key, NumberRules } from "../types.js" */

/**
 * @typedef {object} Inputs
 * @property {HTMLInputElement} [field]
 * @property {HTMLInputElement} [slider]
 * @property {HTMLElement} [choice] A menu, or a group of radio buttons.
 * @property {HTMLElement} [rowsNode]
 */

const CHARACTERS_ACROSS = 42; // What fits across the panel. Longer choices go into a menu.
const CHARACTERS_BETWEEN = 3;
const WIDEST_FIELD = 18; // characters

/** @type {WeakSet<HTMLInputElement>} */
const watched = new WeakSet();

/** @type {WeakSet<HTMLInputElement>} Those whose text the user has typed since their last change. */
const unreported = new WeakSet();

/**
 * Someone who types the very digits that a field shows means those, but the browser sees no change in that.
 * @param {HTMLInputElement} field
 */
function reportRetyping(field) {
  if (watched.has(field)) return;
  watched.add(field);
  const report = () => {
    if (unreported.has(field)) field.dispatchEvent(new Event("change", { bubbles: true }));
  };
  field.addEventListener("input", () => unreported.add(field));
  field.addEventListener("change", () => unreported.delete(field));
  field.addEventListener("blur", report);
  field.addEventListener("keyup", ({ key }) => key === "Enter" && report());
}

/**
 * Only the text is short: the scenario keeps the value.
 * What the user has typed into the field keeps all its digits. A rounded number has them in its tooltip.
 * @param {HTMLInputElement} field
 * @param {number | string | null | undefined} value
 * @param {NumberRules & {ungrouped?: boolean}} rules
 */
export function showNumber(field, value, rules) {
  const { percent, ungrouped } = rules;
  const whole = fieldText(value, percent, !ungrouped);
  const wasTyped = fieldText(fromShown(field.value, rules), percent, !ungrouped) === whole;
  const text = wasTyped ? whole : shortText(value, percent, !ungrouped);
  if (field.value !== text) {
    field.value = text;
    unreported.delete(field);
  }
  field.title = text === whole ? "" : `Rounded from ${whole}`;
  if (text !== whole) reportRetyping(field);
}

/**
 * A field for a number is as wide as its digits, so that none is hidden.
 * @param {HTMLInputElement} field
 * @param {number | string | null | undefined} value
 * @param {NumberRules & {ungrouped?: boolean}} rules
 */
export function fillField(field, value, rules = {}) {
  showNumber(field, value, rules);
  if (field.inputMode !== "decimal") return;
  field.style.minWidth = `calc(${Math.min(field.value.length, WIDEST_FIELD)}ch + 1rem)`;
}

/** @param {Key} key */
function makeField({ label, unit, text }) {
  return element("input", {
    type: text === "date" ? "date" : "text",
    inputMode: text ? "text" : "decimal",
    autocomplete: "off",
    ariaLabel: unit ? `${label} (${unit})` : label,
  });
}

/**
 * @param {string} name
 * @param {Key} key
 */
function makeChoice(name, { options }) {
  const width = options.reduce((sum, [, label]) => sum + label.length + CHARACTERS_BETWEEN, 0);
  if (width > CHARACTERS_ACROSS) {
    return element("select", {}, ...options.map(([value, label]) => new Option(label, String(value))));
  }
  const radios = options.map(([value, label]) => {
    return element("label", {}, element("input", { type: "radio", name, value: String(value) }), label);
  });
  return element("div", { className: "segments", role: "radiogroup" }, ...radios);
}

/**
 * @param {string} name
 * @param {Key} key
 * @returns {{inputs: Inputs, parts: HTMLElement[], classes: string[]}}
 */
function makeInputs(name, key) {
  if (key.options.length) {
    const choice = makeChoice(name, key);
    return { inputs: { choice }, parts: [choice], classes: [choice.matches("select") ? "long-choice" : "choice"] };
  }
  if (key.columns) {
    const rowsNode = element("div", { className: "rows" });
    return { inputs: { rowsNode }, parts: [rowsNode], classes: ["rows"] };
  }
  const field = makeField(key);
  const slider = key.slider ? element("input", { type: "range", role: "slider", ...sliderEnds(key) }) : undefined;
  const parts = [
    element("span", { className: "unit" }, key.unit ?? ""),
    element("span", { className: "field" }, field),
  ];
  if (slider) parts.push(slider);
  if (name === "seed") parts.push(actionButton("New random draw", "redraw"));
  return { inputs: { field, slider }, parts, classes: key.text ? ["number", key.text] : ["number"] };
}

/**
 * Fills a control's node with its label, its inputs, its help and a place for an error.
 * @param {HTMLElement} node
 * @param {string} name
 * @param {Key} key
 */
export function buildControl(node, name, key) {
  const { inputs, parts, classes } = makeInputs(name, key);
  const label = element("span", { id: `label-${name}`, className: "label", title: key.help }, key.label);
  if (key.symbol) label.append(element("i", {}, ` ${key.symbol}`));
  const help = element("p", { id: `help-${name}`, className: "help" }, key.help);
  for (const input of [inputs.slider, inputs.choice]) input?.setAttribute("aria-labelledby", label.id);
  for (const input of [inputs.slider, inputs.choice, inputs.field]) input?.setAttribute("aria-describedby", help.id);
  node.classList.add(...classes);
  node.replaceChildren(label, ...parts, help, element("p", { className: "error", role: "alert" }));
  return inputs;
}
