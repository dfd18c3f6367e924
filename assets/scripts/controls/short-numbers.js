// A field shows a computed number, such as 1/12, to a few digits. Only its text is short: the scenario keeps the value.

import { fieldText, fromShown, toShown } from "../base/numbers.js";

/** @import { NumberRules } from "../types.js" */

const MOST_DIGITS = 5; // A number with no more than these was probably chosen by someone, and is shown whole.
const ROUNDED_DIGITS = 4;

/** @type {WeakSet<HTMLInputElement>} */
const watched = new WeakSet();

/** @type {WeakSet<HTMLInputElement>} Those whose text the user has typed since their last change. */
const unreported = new WeakSet();

/**
 * No digit before the point is rounded away.
 * @param {number | string | null | undefined} value
 * @param {boolean} [percent]
 */
export function shortText(value, percent, useGrouping = true) {
  if (typeof value !== "number") return value ?? "";
  const shown = toShown(value, percent);
  if (Number(shown.toPrecision(MOST_DIGITS)) === shown) return fieldText(shown, false, useGrouping);
  const hasNoRoomForDecimals = Math.abs(shown) >= 10 ** ROUNDED_DIGITS;
  const rounded = hasNoRoomForDecimals ? Math.round(shown) : Number(shown.toPrecision(ROUNDED_DIGITS));
  return fieldText(rounded, false, useGrouping);
}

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
