// The editor for a key whose rows make tables of numbers. It shows one table at a time, and takes a pasted block.

import { button, element, setText } from "../base/dom.js";
import { fromShown } from "../base/numbers.js";
import { faultOf, isBlock, PasteError, readPaste } from "./grid-paste.js";
import { hasOwnNames, numberColumns, readSheets, writeSheets } from "./grid-sheets.js";
import { showNumber } from "./inputs.js";

/** @import { RowsKey } from "../types.js" */
/** @import { Sheet } from "./grid-sheets.js" */

/** @type {Record<string, number>} */
const ROWS_MOVED = { ArrowUp: -1, ArrowDown: 1, Enter: 1 };

export class Grid {
  /** @type {Sheet[]} */
  #sheets;

  /** The place of the sheet on show. */
  #shown = 0;

  /** @type {string | null} */
  #text = null;

  /** @type {{name: HTMLInputElement | null, cells: HTMLInputElement[]}[]} By row. They serve every sheet. */
  #fields = [];

  /** @type {HTMLInputElement[]} */
  #switches = [];

  #body = element("tbody");
  #fault = element("p", { className: "fault", role: "alert" });
  #note = element("p", { className: "note", role: "status" });

  /**
   * @param {HTMLElement} root
   * @param {string} name
   * @param {RowsKey} key
   * @param {(text: string) => void} onChange
   */
  constructor(root, name, key, onChange) {
    this.root = root;
    this.key = key;
    this.onChange = onChange;
    this.columns = numberColumns(key);
    this.#sheets = readSheets("", key);
    const headings = this.columns.map(({ label, unit }) => element("th", { scope: "col" }, `${label} ${unit}`.trim()));
    const head = element("thead", {}, element("tr", {}, element("td"), ...headings));
    this.table = element("table", { ariaLabel: key.label }, head, this.#body);
    this.table.addEventListener("paste", (event) => this.#pasted(event));
    this.clear = button("Clear the table", () => this.#cleared(), { className: "clear" });
    const parts = hasOwnNames(key) ? [this.table, this.clear] : [this.#makeSwitch(name), this.table];
    root.classList.add("grid");
    root.replaceChildren(...parts, this.#fault, this.#note);
  }

  /** @param {string} text */
  set(text) {
    if (text === this.#text) return;
    this.#text = text;
    this.#sheets = readSheets(text, this.key);
    this.#show();
  }

  get #rows() {
    return this.#sheets[this.#shown].rows;
  }

  /** @param {string} name */
  #makeSwitch(name) {
    const labels = this.#sheets.map(({ label }, place) => {
      const radio = element("input", { type: "radio", name: `${name}-sheet` });
      radio.onchange = () => {
        this.#shown = place;
        this.#show();
      };
      this.#switches.push(radio);
      return element("label", {}, radio, label);
    });
    return element(
      "div",
      { className: "segments", role: "radiogroup", ariaLabel: this.key.columns[0].label },
      ...labels,
    );
  }

  /**
   * @param {number} row
   * @param {number} column
   */
  #makeCell(row, column) {
    const field = element("input", { type: "text", inputMode: "decimal", autocomplete: "off" });
    field.onchange = () => {
      const isZero = !field.value.trim() && !hasOwnNames(this.key);
      this.#rows[row].cells[column] = isZero ? 0 : fromShown(field.value, this.columns[column]);
      this.#changed();
    };
    field.onkeydown = (event) => {
      const next = this.#fields[row + ROWS_MOVED[event.key]]?.cells[column];
      if (!next) return;
      event.preventDefault();
      next.focus();
      next.select();
    };
    return field;
  }

  /** @param {number} row */
  #makeName(row) {
    const field = element("input", { type: "text", ariaLabel: `Name of ${this.key.noun} ${row + 1}` });
    field.onchange = () => {
      this.#rows[row].heading = field.value;
      this.#changed();
    };
    return field;
  }

  #buildRows() {
    this.#fields = this.#rows.map((_, row) => ({
      name: hasOwnNames(this.key) ? this.#makeName(row) : null,
      cells: this.columns.map((_column, column) => this.#makeCell(row, column)),
    }));
    const lines = this.#fields.map(({ name, cells }, row) => {
      const heading = element("th", { scope: "row" }, name ?? this.#rows[row].heading);
      return element("tr", {}, heading, ...cells.map((field) => element("td", {}, field)));
    });
    this.#body.replaceChildren(...lines);
  }

  /**
   * @param {Sheet} sheet
   * @param {number} row
   * @param {number} column
   */
  #cellName({ label, rows }, row, column) {
    return `${label}, row ${rows[row].heading}, column ${this.columns[column].label}`;
  }

  /** The first cell that will not do, on any sheet. The server would name it by a row that is not shown. */
  #firstFault() {
    for (const sheet of this.#sheets) {
      for (const [row, { cells }] of sheet.rows.entries()) {
        const faults = cells.map((value, column) => faultOf(value, this.columns[column]));
        const column = faults.findIndex(Boolean);
        if (column >= 0) return `${this.#cellName(sheet, row, column)} ${faults[column]}.`;
      }
    }
    return "";
  }

  /** The fields stay the same nodes, so that the focus stays where it is. */
  #show() {
    if (this.#fields.length !== this.#rows.length) this.#buildRows();
    this.#switches.forEach((radio, place) => (radio.checked = place === this.#shown));
    this.#fields.forEach(({ name, cells }, row) => {
      if (name) name.value = this.#rows[row].heading;
      cells.forEach((field, column) => this.#showCell(field, row, column));
    });
    const isEmpty = this.#rows.length === 0;
    this.table.hidden = isEmpty;
    this.clear.hidden = isEmpty;
    setText(this.#fault, this.#firstFault());
    this.#say(isEmpty ? "No table is in use." : this.#howToPaste());
  }

  /**
   * @param {HTMLInputElement} field
   * @param {number} row
   * @param {number} column
   */
  #showCell(field, row, column) {
    const value = this.#rows[row].cells[column];
    showNumber(field, value, { ungrouped: true });
    field.title ||= field.value; // A long number does not fit in its cell.
    field.ariaLabel = this.#cellName(this.#sheets[this.#shown], row, column);
    field.ariaInvalid = String(Boolean(faultOf(value, this.columns[column])));
  }

  #howToPaste() {
    const height = this.#rows.length;
    const width = this.columns.length;
    const forAll = this.#sheets.length > 1 ? `, or ${height * this.#sheets.length} × ${width} for all` : "";
    return `Paste ${height} × ${width} numbers into any cell${forAll}.`;
  }

  /** @param {string} text */
  #say(text, { isRefusal = false } = {}) {
    setText(this.#note, text);
    this.#note.classList.toggle("refusal", isRefusal);
  }

  #changed() {
    this.#text = writeSheets(this.#sheets, this.key);
    this.#show();
    this.onChange(this.#text);
  }

  #cleared() {
    this.#sheets = readSheets("", this.key);
    this.#changed();
    this.#note.tabIndex = -1;
    this.#note.focus();
  }

  /** @param {ClipboardEvent} event */
  #pasted(event) {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (!isBlock(text)) return;
    event.preventDefault();
    try {
      this.#take(readPaste(text, this.#shape(), this.#shown));
    } catch (error) {
      if (!(error instanceof PasteError)) throw error;
      this.#say(`Nothing was pasted. ${error.message}`, { isRefusal: true });
    }
  }

  #shape() {
    return {
      sheets: this.#sheets.map(({ label }) => label),
      rows: this.#rows.map(({ heading }) => heading),
      columns: this.columns,
    };
  }

  /** @param {Map<number, number[][]>} blocks */
  #take(blocks) {
    for (const [sheet, numbers] of blocks) {
      this.#sheets[sheet].rows.forEach((row, place) => (row.cells = numbers[place]));
    }
    const filled = [...blocks.keys()];
    if (!blocks.has(this.#shown)) [this.#shown] = filled;
    this.#changed();
    this.#say(`Pasted into ${filled.map((sheet) => this.#sheets[sheet].label).join(", ")}.`);
  }
}
