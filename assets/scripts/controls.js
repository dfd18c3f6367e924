// Keeps the controls in step with the scenario. Beside each slider is a field that takes any value the key allows.

epifan.Controls = class {
  constructor(root, keys, onChange) {
    Object.assign(this, { root, keys, onChange });
    this.controls = {};
    for (const node of root.querySelectorAll("[data-key]")) {
      const name = node.dataset.key;
      const control = (this.controls[name] = { node });
      const [rows, field] = [node.querySelector(".rows"), node.querySelector(".field")];
      if (rows) control.rows = new epifan.Rows(rows, keys[name], (text) => onChange({ [name]: text }));
      if (field) field.replaceChildren((control.field = this.field(name)));
    }
    epifan.mendAccessibility(root, (name) => this.controls[name].field.value);
  }

  field(name) {
    const { label, unit, text } = this.keys[name];
    const field = epifan.element("input", { type: text === "date" ? "date" : "text", inputMode: text ? "text" : "decimal", autocomplete: "off" });
    field.ariaLabel = unit ? `${label} (${unit})` : label;
    field.setAttribute("aria-describedby", `help-${name}`);
    field.onchange = () => {
      const dated = !text && field.type === "date";
      const value = text ? field.value : dated ? epifan.calendar.toDay(this.startDate, field.value) : epifan.fromShown(field.value, this.keys[name]);
      if (typeof value === "number" || value === this.keys[name].endless) this.set({ [name]: value });
      if (name === "start_date") this.setCalendar(value);
      this.onChange({ [name]: value });
    };
    return field;
  }

  // With `placed`, Dash's components already stand at these values.
  set(values, placed = false) {
    this.setCalendar(values.start_date);
    for (const [name, value] of Object.entries(values)) {
      const control = this.controls[name];
      if (!control) continue;
      const { slider, percent, endless } = this.keys[name];
      control.value = value;
      control.node.querySelector("[role=slider]")?.setAttribute("aria-valuetext", epifan.fieldText(value, percent));
      control.rows?.set(value);
      if (control.field) this.fill(name);
      if (control.rows || (control.field && (!slider || (typeof value !== "number" && !(endless && value === endless))))) continue;
      const position = slider ? this.positionOf(name, value) : value;
      if (position === control.position) continue;
      control.position = position;
      if (!placed) dash_clientside.set_props({ control: name }, { value: position });
    }
  }

  fill(name) {
    const [{ node, field, value }, { unit, percent }] = [this.controls[name], this.keys[name]];
    if (unit === "day") {
      field.type = this.startDate ? "date" : "text";
      node.classList.toggle("date", Boolean(this.startDate));
    }
    const text = unit === "day" && this.startDate ? epifan.calendar.toDate(this.startDate, value) : epifan.fieldText(value, percent, name !== "seed"); // a seed is a name, and no amount
    if (text !== field.value) epifan.fillField(field, text);
  }

  // Given the date of day 0, every day is taken and shown as a date.
  setCalendar(startDate) {
    if (startDate === undefined || startDate === this.startDate || (startDate && !/^[12]\d{3}-/.test(startDate))) return;
    this.startDate = startDate;
    for (const [name, { rows, field }] of Object.entries(this.controls)) {
      rows?.setCalendar(startDate);
      if (field && this.keys[name].unit === "day") this.fill(name);
    }
  }

  // A value past a slider's end stays as it is, in the field, and the thumb waits at that end.
  positionOf(name, value) {
    const { slider, percent, log, endless } = this.keys[name];
    if (endless) return value === endless ? slider[1] : Math.min(Math.max(value, slider[0]), slider[1] - slider[2]);
    const within = Math.min(Math.max(value, slider[0]), slider[1]);
    return log ? +Math.log10(within).toFixed(6) : epifan.toShown(within, percent);
  }

  valueAt(name, position) {
    const { slider, percent, log, whole, endless } = this.keys[name];
    if (endless && position === slider[1]) return endless;
    if (!log) return percent ? +(position / 100).toPrecision(12) : position;
    const value = +(10 ** position).toPrecision(2);
    return whole ? Math.round(value) : value;
  }

  // Dash reports the positions set above too; only the others are the user's moves.
  moved(inputs) {
    const changes = {};
    for (const { id, value } of inputs) {
      const control = this.controls[id.control];
      if (!control || value === control.position || value === undefined) continue;
      changes[id.control] = this.valueAt(id.control, value);
      this.set({ [id.control]: changes[id.control] }, true);
      control.position = value;
    }
    if (Object.keys(changes).length) this.onChange(changes);
  }

  reveal(name) {
    const { node, field } = this.controls[name];
    const group = node.closest("details");
    if (group) group.open = true;
    node.scrollIntoView({ block: "center" });
    field?.focus();
  }

  showOnly(names) {
    for (const [name, { node }] of Object.entries(this.controls)) node.hidden = !names.includes(name);
  }

  // Returns whether the message is now in sight.
  showError(key, message) {
    for (const [name, { node, field }] of Object.entries(this.controls)) {
      epifan.setText(node.querySelector(".error"), name === key ? message : "");
      if (field) field.ariaInvalid = name === key;
    }
    const node = this.controls[key]?.node;
    if (node) node.hidden = false;
    const box = node?.checkVisibility?.() && node.getBoundingClientRect();
    return Boolean(box) && box.top >= 0 && box.bottom <= innerHeight;
  }
};
