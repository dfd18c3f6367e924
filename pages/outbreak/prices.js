// A box for the price of each thing that the options use. The prices of a day are the rows of one key, by name.

import { element, find } from "../../assets/scripts/base/dom.js";
import { fromShown } from "../../assets/scripts/base/numbers.js";
import { fillField } from "../../assets/scripts/controls/inputs.js";
import { readRows, writeRows } from "../../assets/scripts/controls/row-text.js";

/** @import { Page } from "../../assets/scripts/page/page.js" */
/** @import { Values } from "../../assets/scripts/types.js" */

const DAY_COSTS = "day_costs";
const SINGLE_PRICES = ["dose_cost", "bed_day_cost", "icu_day_cost"];
const NO_PRICE = "no price";

/**
 * Those without a name go by the ones that service/views/outbreak/restrictions.py gives them.
 * @param {Values} option
 */
function restrictionsOf({ phi, measures, triggers }) {
  /** @type {(rows: string, unnamed: string) => string[]} */
  const namesIn = (rows, unnamed) => readRows(rows).map(([name]) => String(name).trim() || unnamed);
  const names = phi === "measures" ? namesIn(measures, "A measure") : [];
  if (phi === "exponential" || phi === "points") names.push("An intervention");
  return [...names, ...namesIn(triggers, "A trigger")];
}

class DayPrices {
  /** @type {Map<string, HTMLInputElement>} By the name of a measure or a trigger. */
  #fields = new Map();

  #node = element("div", { className: "day-prices" });

  /** @param {Page} page */
  constructor(page) {
    this.page = page;
    this.control = page.controls.get(DAY_COSTS);
    this.editor = page.controls.rowsOf(DAY_COSTS);
    find(this.control.node, "div.rows").replaceWith(this.#node);
  }

  /** @returns {Map<string, string | number>} */
  get #prices() {
    return new Map(readRows(this.page.values[DAY_COSTS]).map(([name, price]) => [String(name).trim(), price]));
  }

  /** @param {string[]} used */
  show(used) {
    const prices = this.#prices;
    // A price that the server refuses must stay within reach, even if nothing bears its name any more.
    const refused = [...prices.keys()].filter((name) => !(Number(prices.get(name)) >= 0));
    const names = [...new Set([...used, ...refused])];
    if (JSON.stringify(names) !== JSON.stringify([...this.#fields.keys()])) this.#list(names);
    for (const [name, field] of this.#fields) {
      if (field !== document.activeElement) this.#fill(field, prices.get(name) ?? "");
    }
    this.control.node.hidden = !names.length;
  }

  /** @param {string[]} names */
  #list(names) {
    this.#fields.clear();
    const boxes = names.map((name) => {
      const field = element("input", { type: "text", inputMode: "decimal", autocomplete: "off" });
      field.placeholder = NO_PRICE;
      field.ariaLabel = `Cost of a day of ${name}`;
      field.onchange = () => this.#typed(name, field);
      this.#fields.set(name, field);
      return element("label", {}, element("span", {}, name), field);
    });
    this.#node.replaceChildren(...boxes);
  }

  /**
   * @param {HTMLInputElement} field
   * @param {string | number} price
   */
  #fill(field, price) {
    const isNumber = price !== "" && Number.isFinite(Number(price));
    fillField(field, isNumber ? Number(price) : price);
  }

  /**
   * Prices that nothing uses now are kept for when it comes back, while there is room.
   * @param {string} name
   * @param {HTMLInputElement} field
   */
  #typed(name, field) {
    const { columns, most } = this.editor.key;
    const price = fromShown(field.value, { headcount: /[a-z]$/i.test(field.value.trim()) }); // which admits "2 million"
    const prices = this.#prices;
    if (price === "") prices.delete(name);
    else prices.set(name, price);
    const unused = [...prices.keys()].find((other) => !this.#fields.has(other));
    if (prices.size > most && unused !== undefined) prices.delete(unused);
    this.#fill(field, price);
    this.page.set({ [DAY_COSTS]: writeRows([...prices], columns) });
  }
}

/** @param {Page} page */
export function offerPrices(page) {
  const dayPrices = new DayPrices(page);
  for (const name of SINGLE_PRICES) page.controls.get(name).field?.setAttribute("placeholder", NO_PRICE);
  page.on("shown", () => {
    const { values } = page.shown;
    const options = [...page.pins.among(values), values];
    dayPrices.show(options.flatMap(restrictionsOf));
    page.controls.get("dose_cost").node.hidden = !options.some((option) => option.campaigns);
  });
}
