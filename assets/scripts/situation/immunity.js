// Immunity by age, entered as the share that is immune or as the share that is vaccinated.

import { element, find, setText } from "../base/dom.js";
import { fromShown, tidied } from "../base/numbers.js";
import { showNumber } from "../controls/inputs.js";

/** @import { Page } from "../page/page.js" */

const PERCENT = /** @type {const} */ ({ unit: "%", limits: /** @type {[number, number]} */ ([0, 100]) });

/**
 * @param {string} text Percentages joined by commas.
 * @param {number} count
 * @returns {(number | "")[]}
 */
function cellsOf(text, count) {
  const cells = text.split(",");
  return Array.from({ length: count }, (_, group) => (cells[group]?.trim() ? Number(cells[group]) : ""));
}

export class ImmunityTable {
  label = element("span", { className: "label" }, "Who is immune, in %");

  #error = element("p", { className: "error", role: "alert" });

  /** @param {Page} page */
  constructor(page) {
    // The columns of the contacts, after the setting and the group, are named by the ages.
    const groups = (page.config.keys.contacts.columns ?? []).slice(2).map(({ label }) => label);
    this.page = page;
    this.immune = groups.map((ages, group) =>
      this.#field(`Immune at ${ages} (%)`, (value) => this.#setImmune(group, value)),
    );
    this.vaccinated = groups.map((ages, group) => {
      return this.#field(`Vaccinated at ${ages} (%)`, (value) => this.#setVaccinated(group, value));
    });
    /**
     * @param {string} heading
     * @param {HTMLElement[]} fields
     */
    const row = (heading, fields) => {
      const cells = fields.map((field) => element("td", {}, field));
      return element("tr", {}, element("th", { scope: "row" }, heading), ...cells);
    };
    const head = element("tr", {}, element("td"), ...groups.map((ages) => element("th", { scope: "col" }, ages)));
    const table = element("table", {}, head, row("Immune", this.immune), row("Vaccinated", this.vaccinated));
    this.node = element("div", { className: "immunity" }, this.label, table, this.#error);
  }

  show() {
    const { root, values, shown } = this.page;
    const home = find(root, shown.display.turns_on_immunity ? ".immunity-first" : ".immunity-later");
    const coverages = this.#coverages;
    if (this.node.parentNode !== home) home.append(this.node);
    this.node.hidden = values.ages !== "yes";
    this.#shares.forEach((share, group) => {
      const coverage = coverages[group];
      const immune = coverage === "" ? share : Number((coverage * values.efficacy).toFixed(1));
      this.#fill(this.immune[group], immune);
      this.#fill(this.vaccinated[group], coverage);
    });
  }

  /** In percent, as they would be if nobody's coverage were given. */
  get #shares() {
    const { immunity, immune } = this.page.values;
    return cellsOf(immunity, this.immune.length).map((share) => (share === "" ? tidied(100 * immune) : share));
  }

  get #coverages() {
    return cellsOf(this.page.values.vaccinated, this.immune.length);
  }

  /**
   * What is being typed stays, and so does an entry that was refused, until it is mended.
   * @param {HTMLInputElement} field
   * @param {number | ""} value
   */
  #fill(field, value) {
    const isBeingTyped = field === document.activeElement && field.value !== field.defaultValue;
    if (isBeingTyped || field.ariaInvalid === "true") return;
    showNumber(field, value, PERCENT);
    field.defaultValue = field.value;
  }

  /**
   * @param {string} ariaLabel
   * @param {(value: number | "") => void} onChange
   */
  #field(ariaLabel, onChange) {
    const field = element("input", { type: "text", inputMode: "decimal", autocomplete: "off", ariaLabel });
    field.onchange = () => {
      const value = fromShown(field.value, PERCENT);
      const isPercentage = typeof value === "number" && value >= 0 && value <= 100;
      const isUsable = isPercentage || value === "";
      field.ariaInvalid = String(!isUsable);
      field.defaultValue = field.value;
      setText(this.#error, isUsable ? "" : `${ariaLabel} must be a number from 0 to 100.`);
      if (isUsable) onChange(value);
    };
    return field;
  }

  /**
   * @param {number} group
   * @param {number | ""} value
   */
  #setImmune(group, value) {
    const immunity = this.#shares.with(group, value || 0).join();
    this.page.set({ immunity, vaccinated: this.#vaccinatedWith(group, "") });
  }

  /**
   * @param {number} group
   * @param {number | ""} value
   */
  #setVaccinated(group, value) {
    this.page.set({ vaccinated: this.#vaccinatedWith(group, value) });
  }

  /**
   * @param {number} group
   * @param {number | ""} value
   */
  #vaccinatedWith(group, value) {
    const coverages = this.#coverages.with(group, value);
    return coverages.some((coverage) => coverage !== "") ? coverages.join() : "";
  }
}
