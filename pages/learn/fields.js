// The fields that the editor of an exercise and its form for a step share.

import { element } from "../../assets/scripts/base/dom.js";

export const LONGEST_TEXT = 1500; // characters
export const LONGEST_TITLE = 120; // of an exercise, and of an answer
const LONGEST_LINE = 200;

export const HOW_TO_WRITE = "In any text, you may write $R_0$ for R₀.";

/** The texts of a step, by their names in an exercise's file. */
export const STEP_TEXTS = {
  text: "What students read first (optional)",
  question: "The question",
  why: "The explanation, shown with the answer (optional)",
};

/**
 * A field for one text of a record, which it keeps up to date.
 * @param {Record<string, any>} owner
 * @param {string} name
 * @param {{label: string, longest?: number, onInput: () => unknown}} setting
 */
export function textField(owner, name, { label, longest = LONGEST_TEXT, onInput }) {
  const input = longest > LONGEST_LINE ? element("textarea", { rows: 2 }) : element("input", { type: "text" });
  input.value = owner[name] ?? "";
  input.dir = "auto";
  input.maxLength = longest;
  input.oninput = () => {
    owner[name] = input.value;
    onInput();
  };
  return { input, node: element("label", {}, label, input) };
}

/**
 * @param {string} ariaLabel
 * @param {[value: string | number, text: string, ...rest: unknown[]][]} options
 */
export function menu(ariaLabel, options) {
  return element("select", { ariaLabel }, ...options.map(([value, text]) => new Option(text, String(value))));
}
