// Keeps the controls in step with the scenario. Beside each slider is a field that takes any value the key allows.

epifan.Controls = class {
  constructor(root, keys, onChange) {
    Object.assign(this, { root, keys, onChange });
    this.controls = {};
    for (const node of root.querySelectorAll("[data-key]")) {
      const name = node.dataset.key;
      const { rows, field, slider, choice } = epifan.inputs(node, name, keys[name]);
      this.controls[name] = { node, field, slider, choice, rows: rows && new epifan.Rows(rows, keys[name], (text) => onChange({ [name]: text })) };
      if (field) field.onchange = () => this.typed(name, field);
      if (slider) slider.oninput = () => this.slid(name, slider);
      slider?.addEventListener("keydown", () => (this.beforeKey = slider.valueAsNumber));
      slider?.addEventListener("pointerdown", () => (this.beforeKey = NaN));
      if (choice) choice.onchange = ({ target }) => this.moved(name, (target.selectedOptions?.[0] ?? target).option);
    }
  }

  typed(name, field) {
    const { text, endless } = this.keys[name];
    const dated = !text && field.type === "date";
    const value = text ? field.value : dated ? epifan.calendar.toDay(this.startDate, field.value) : epifan.fromShown(field.value, this.keys[name]);
    if (typeof value === "number" || value === endless) this.set({ [name]: value });
    if (name === "start_date") this.setCalendar(value);
    this.onChange({ [name]: value });
  }

  // On a logarithmic slider several steps round to one value, and a key must get past them.
  slid(name, slider) {
    const MOST_STEPS = 40; // from 1 to 2 whole people
    const way = Math.sign(slider.valueAsNumber - this.beforeKey) || 0;
    const stuck = () => this.valueAt(name, slider.valueAsNumber) === this.controls[name].value && ![slider.min, slider.max].includes(slider.value);
    for (let left = Math.abs(way) * MOST_STEPS; left && stuck(); left--) slider.stepUp(way);
    this.moved(name, this.valueAt(name, slider.valueAsNumber));
  }

  // The request leaves first.
  moved(name, value) {
    this.onChange({ [name]: value });
    this.set({ [name]: value }, true);
  }

  // With `byHand`, the slider already stands where the user put it.
  set(values, byHand = false) {
    this.setCalendar(values.start_date);
    for (const [name, value] of Object.entries(values)) {
      const control = this.controls[name];
      if (!control) continue;
      const { percent, endless, unit } = this.keys[name];
      const { rows, field, slider, choice } = Object.assign(control, { value });
      rows?.set(value);
      if (field) this.fill(name);
      for (const input of choice?.querySelectorAll("input, option") ?? []) input[input.type ? "checked" : "selected"] = input.option === value;
      if (!slider || (typeof value !== "number" && !(endless && value === endless))) continue;
      if (!byHand) slider.value = this.positionOf(name, value);
      slider.ariaValueText = `${epifan.fieldText(value, percent)} ${value === endless ? "" : unit}`.trim();
      slider.style.setProperty("--filled", (slider.value - slider.min) / (slider.max - slider.min));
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
