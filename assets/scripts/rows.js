// The editor for keys that hold rows, such as measures and points. The text form is set in service/scenarios/rows.py.

epifan.Rows = class {
  constructor(root, key, onChange) {
    Object.assign(this, { root, key, onChange });
  }

  set(text) {
    if (text === this.text) return;
    this.text = text;
    this.rows = text.trim() ? [[]] : [];
    for (const [, cell, separator] of text.trim() ? text.matchAll(/((?:\\.|[^\\:,]|\\$)*)([:,]|$)/gs) : []) {
      this.rows.at(-1).push(cell.replace(/\\([\\:,])/g, "$1"));
      if (!separator) break;
      if (separator === ",") this.rows.push([]);
    }
    this.render();
  }

  setCalendar(startDate) {
    this.startDate = startDate;
    if (this.rows) this.render();
  }

  // From outside, as by a drag on the timeline.
  update(index, cells) {
    Object.assign(this.rows[index], cells);
    this.render();
    this.changed();
  }

  changed() {
    const written = (row) => (this.key.columns[row.length - 1]?.optional && !row.at(-1) ? row.slice(0, -1) : row);
    this.text = this.rows.map((row) => written(row).map((cell) => String(cell).replace(/[\\:,]/g, "\\$&")).join(":")).join(",");
    this.onChange(this.text);
  }

  render() {
    const { noun, most } = this.key;
    const add = epifan.element("button", { className: "add", onclick: () => this.add() }, `+ Add a ${noun}`);
    add.disabled = this.rows.length >= most;
    this.root.replaceChildren(...this.rows.map((row, index) => this.rowNode(row, index)), add);
  }

  // A new row is the last one, a little later.
  add(given) {
    const last = this.rows.at(-1);
    const row = given ?? this.key.columns.map((column, index) => {
      if (column.options.length) return column.options[0][0];
      if (!column.limits) return `New ${this.key.noun}`;
      if (column.blank) return "";
      if (column.slider) return column.percent ? last[index] : 30;
      if (!last && column.first !== null) return column.first;
      return Math.min((Number(last?.[index]) || 0) + 5, column.limits[1]);
    });
    this.rows.push(row);
    this.offered = given && this.key.noun === "measure" && row;
    this.render();
    [...this.root.querySelectorAll(".row")].at(-1).querySelector("input").focus();
    this.changed();
  }

  rowNode(row, index) {
    const name = `${this.key.noun} ${index + 1}`;
    const remove = epifan.element("button", { className: "remove", ariaLabel: `Remove ${name}`, title: "Remove" }, "×");
    remove.disabled = this.rows.length <= this.key.fewest;
    remove.onclick = () => {
      this.rows.splice(index, 1);
      this.render();
      (this.root.closest(".group").querySelector(".add-menu summary") ?? this.root.querySelector(".add")).focus();
      this.changed();
    };
    const cells = this.key.columns.map((column, place) => this.cellNode(column, row, place, `${column.label} of ${name}`));
    const parts = this.key.sentence.split(/\{(\d)\}/).map((part, place) => (place % 2 ? cells[part].querySelector("input, select") : part));
    const shown = this.key.sentence ? [cells[0], epifan.element("p", {}, ...parts)] : cells;
    return epifan.element("div", { className: `row of-${this.key.noun}` }, ...shown, remove);
  }

  cellNode(column, row, place, ariaLabel) {
    const { element, calendar, fieldText, fillField, fromShown } = epifan;
    const field = element("input", { type: "text", ariaLabel, placeholder: column.limits ? column.blank : column.label });
    const store = (value) => {
      // Until its end is set, a measure that was just added keeps its length.
      if (row === this.offered && place === 1 && typeof value === "number" && typeof row[1] === "number") {
        row[2] += value - row[1];
        const end = this.root.children[this.rows.indexOf(row)].querySelectorAll("label input")[1];
        end.value = this.startDate ? calendar.toDate(this.startDate, row[2]) : row[2];
      }
      if (place === 2) this.offered = null;
      row[place] = value;
      this.changed();
    };
    if (column.options.length) {
      const options = column.options.map(([value, text]) => element("option", { value, selected: value === String(row[place] ?? "").trim() }, text));
      const select = element("select", { ariaLabel, onchange: () => store(select.value) }, ...options);
      return element("span", { className: "cell" }, select);
    }
    if (!column.limits) {
      Object.assign(field, { value: row[place], onchange: () => store(field.value) });
      return element("span", { className: "cell name" }, field);
    }
    if (column.unit === "day" && this.startDate) {
      Object.assign(field, { type: "date", min: this.startDate, value: calendar.toDate(this.startDate, row[place]) });
      field.onchange = () => store(calendar.toDay(this.startDate, field.value));
      return element("label", { className: "cell dated" }, column.label, ...(column.blank ? [element("small", {}, `empty: ${column.blank}`)] : []), field);
    }

    field.inputMode = "decimal";
    const shown = () => fieldText(row[place] === "" || Number.isNaN(+row[place]) ? row[place] : +row[place], column.percent);
    fillField(field, shown());
    const slider = element("input", { type: "range", min: 0, max: 100, value: field.value, ariaLabel });
    field.onchange = () => {
      store(fromShown(field.value, column));
      fillField(field, shown());
      slider.value = field.value;
    };
    if (!column.slider) return element("label", { className: "cell" }, `${column.label} ${column.unit}`, field);
    slider.oninput = () => store(fromShown((field.value = slider.value), column));
    return element("span", { className: "cell wide" }, column.label, slider, field, column.unit);
  }
};
