// The input for one cell of a row: a menu, a name, a date or a number.

import { element } from "../base/dom.js";
import { dateOfDay, dayOfDate, fromShown } from "../base/numbers.js";
import { fillField } from "./inputs.js";

/** @import { Column } from "../types.js" */

/**
 * @typedef {object} CellSetting
 * @property {Column} column
 * @property {string} ariaLabel
 * @property {string} dayZero The date of day 0, or empty.
 * @property {(value: string | number) => void} onChange
 */

/**
 * @typedef {object} Cell
 * @property {HTMLElement} node The input with its label.
 * @property {HTMLElement} input The input alone, for a row that is laid out as a sentence.
 * @property {(value: string | number) => void} show
 */

/**
 * @param {[string, string][]} choices Each value with its plain name.
 * @param {CellSetting} setting
 */
function selectOf(choices, { ariaLabel, onChange }) {
  const select = element("select", { ariaLabel }, ...choices.map(([value, text]) => new Option(text, value)));
  select.onchange = () => onChange(select.value);
  return select;
}

/**
 * @param {CellSetting} setting
 * @returns {Cell}
 */
function menuCell(setting) {
  const select = selectOf(setting.column.options, setting);
  return {
    node: element("span", { className: "cell" }, select),
    input: select,
    show(value) {
      const place = setting.column.options.findIndex(([option]) => option === String(value).trim());
      select.selectedIndex = Math.max(place, 0);
    },
  };
}

/**
 * A name that is picked from the usual ones. Another, which a link may bring, is added to them.
 * @param {CellSetting} setting
 * @returns {Cell}
 */
function usualNameCell(setting) {
  const select = selectOf(setting.column.menu, setting);
  return {
    node: element("span", { className: "cell name" }, select),
    input: select,
    show(value) {
      const name = String(value).trim();
      if (![...select.options].some((option) => option.value === name)) select.add(new Option(name, name));
      select.value = name;
    },
  };
}

/**
 * @param {CellSetting} setting
 * @returns {Cell}
 */
function nameCell({ column, ariaLabel, onChange }) {
  const field = element("input", { type: "text", ariaLabel, placeholder: column.label });
  field.onchange = () => onChange(field.value);
  field.onpointerenter = () => (field.title = field.value); // A long name does not fit in its field.
  return {
    node: element("span", { className: "cell name" }, field),
    input: field,
    show: (value) => fillField(field, String(value)),
  };
}

/**
 * @param {CellSetting} setting
 * @returns {Cell}
 */
function dateCell({ column, ariaLabel, dayZero, onChange }) {
  const field = element("input", { type: "date", ariaLabel, min: dayZero });
  field.onchange = () => onChange(dayOfDate(dayZero, field.value));
  const ifEmpty = column.blank ? element("small", {}, `empty: ${column.blank}`) : "";
  return {
    node: element("label", { className: "cell dated" }, column.label, ifEmpty, field),
    input: field,
    show: (value) => fillField(field, dateOfDay(dayZero, value)),
  };
}

/**
 * @param {CellSetting} setting
 * @returns {Cell}
 */
function numberCell({ column, ariaLabel, onChange }) {
  const field = element("input", { type: "text", inputMode: "decimal", ariaLabel, placeholder: column.blank });
  const slider = element("input", { type: "range", min: "0", max: "100", ariaLabel });

  /** @param {string | number} value */
  function show(value) {
    const isNumber = value !== "" && !Number.isNaN(Number(value));
    fillField(field, isNumber ? Number(value) : value, column);
    slider.value = field.value;
  }

  for (const [input, event] of /** @type {const} */ ([
    [field, "change"],
    [slider, "input"],
  ])) {
    input.addEventListener(event, () => {
      const value = fromShown(input.value, column);
      onChange(value);
      show(value);
    });
  }
  const node = column.slider
    ? element("span", { className: "cell wide" }, column.label, slider, field, column.unit ?? "")
    : element("label", { className: "cell" }, `${column.label} ${column.unit}`, field);
  return { node, input: column.slider ? slider : field, show };
}

/** @param {CellSetting} setting */
export function makeCell(setting) {
  const { column, dayZero } = setting;
  if (column.options.length) return menuCell(setting);
  if (column.menu.length) return usualNameCell(setting);
  if (!column.limits) return nameCell(setting);
  return column.unit === "day" && dayZero ? dateCell(setting) : numberCell(setting);
}
