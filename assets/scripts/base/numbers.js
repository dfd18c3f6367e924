// Numbers and days as fields show them, and as people type them.

/** @import { NumberRules } from "../types.js" */

const DAY = 86400000; // milliseconds

const MOST_DIGITS = 5; // A number with no more than these was probably chosen by someone, and is shown whole.
const ROUNDED_DIGITS = 4;

const ENDLESS = /^(|∞|(for ?)?(life|ever)|lifelong|never)$/i;
const NUMBER = /^(?<sign>[-+]?)(?<digits>[\d.,' ’]*\d[.,]?(?:e[-+]?\d+)?) ?(?<ending>%|k|m|million|thousand)?$/i;
const GROUPED_BY_COMMAS = /^[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?$/;
const GROUPED_BY_POINTS = /^[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/;

/** @type {Record<string, number>} */
const MULTIPLES = { k: 1e3, thousand: 1e3, m: 1e6, million: 1e6 };

/**
 * Twelve digits undo the rounding of a multiplication.
 * @param {number} value
 */
export const tidied = (value) => Number(value.toPrecision(12));

/**
 * Shares are shown as percentages.
 * @param {number} value
 * @param {boolean} [percent]
 */
export const toShown = (value, percent) => (percent ? tidied(value * 100) : value);

/**
 * @param {number | string | null | undefined} value
 * @param {boolean} [percent]
 */
export function fieldText(value, percent, useGrouping = true) {
  if (typeof value !== "number") return value ?? "";
  return toShown(value, percent).toLocaleString("en-US", { maximumSignificantDigits: 13, useGrouping });
}

/**
 * A computed number, such as 1/12, to a few digits. No digit before the point is rounded away.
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
 * The digits with no marks between the thousands, and a point before any decimals.
 * @param {string} typed
 * @param {boolean} hasEnding
 * @param {NumberRules} rules
 */
function plainDigits(typed, hasEnding, { percent, limits, headcount, whole }) {
  const isCount = headcount || whole;
  const digits = typed.replace(/[' ’](?=\d{3}(\D|$))/g, "");
  if (GROUPED_BY_COMMAS.test(digits)) {
    // Fields group by commas themselves, so 1,500 is a thousand and more wherever that is allowed.
    const ungrouped = digits.replaceAll(",", "");
    const isAllowed = !limits || Number(ungrouped) / (percent ? 100 : 1) <= limits[1];
    const couldBeDecimal = /^\d+,\d+$/.test(digits);
    if (isCount || isAllowed || !couldBeDecimal) return ungrouped;
  }
  if (GROUPED_BY_POINTS.test(digits)) {
    // 1.500 people are a thousand and more, but 1.500 million are not.
    const isWhole = isCount && !hasEnding;
    const couldBeDecimal = /^\d+\.\d+$/.test(digits);
    if (isWhole || !couldBeDecimal) return digits.replaceAll(".", "").replace(",", ".");
  }
  return digits.replace(",", ".");
}

/**
 * What is not plainly a number stays text, for the server to refuse in words.
 * @param {string} text
 * @param {NumberRules} rules
 * @returns {number | string}
 */
export function fromShown(text, rules = {}) {
  const typed = text.normalize("NFKC").trim();
  if (rules.endless && ENDLESS.test(typed)) return rules.endless;
  const parts = typed.replace("−", "-").match(NUMBER)?.groups;
  if (!parts) return typed;
  const ending = parts.ending?.toLowerCase() ?? "";
  const isCount = rules.headcount || rules.whole;
  const number = Number(parts.sign + plainDigits(parts.digits, Boolean(ending), rules));
  if (!Number.isFinite(number)) return typed;
  if (ending in MULTIPLES) return isCount ? tidied(number * MULTIPLES[ending]) : typed;
  if (ending && isCount) return typed;
  const endsInForeignPercent = ending === "%" && rules.unit !== "%";
  return rules.percent || endsInForeignPercent ? tidied(number / 100) : number;
}

/**
 * @param {string} dayZero As YYYY-MM-DD, which is also the form of the result.
 * @param {number | string} day
 */
export function dateOfDay(dayZero, day) {
  if (day === "" || !Number.isFinite(Number(day))) return "";
  return new Date(Date.parse(dayZero) + Math.floor(Number(day)) * DAY).toISOString().slice(0, 10);
}

/**
 * An empty date stays empty.
 * @param {string} dayZero
 * @param {string} date
 */
export function dayOfDate(dayZero, date) {
  return date && Math.round((Date.parse(date) - Date.parse(dayZero)) / DAY);
}

/** @param {number} highest */
export function randomSeed(highest) {
  const [drawn] = crypto.getRandomValues(new Uint32Array(1));
  return 1 + (drawn % highest);
}
