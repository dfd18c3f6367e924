// The scenarios kept for comparison. Their keys stand among the page's values, behind a prefix each.

epifan.Pins = class {
  constructor(page) {
    Object.assign(this, { page, prefixes: page.config.pins, list: page.root.querySelector(".kept") });
  }

  // Each kept scenario's values, without the prefix.
  get all() {
    return this.among(this.page.values);
  }

  // The same in the situation of these values, unless it is assumptions that are being compared.
  within(values, anyway) {
    const { situation, sharedWithPin } = this.page.config;
    const keys = this.list && (anyway || this.page.values.compare === "options") ? situation.filter((name) => !sharedWithPin.includes(name)) : [];
    return this.all.map((pin) => ({ ...pin, ...Object.fromEntries(keys.map((name) => [name, values[name]])) }));
  }

  among(values) {
    const entries = Object.entries(values);
    const own = (prefix) => entries.filter(([name]) => name.startsWith(prefix)).map(([name, value]) => [name.slice(prefix.length), value]);
    return this.prefixes.map(own).filter((pin) => pin.length).map(Object.fromEntries);
  }

  keysAmong(values) {
    return Object.keys(values).filter((name) => this.prefixes.some((prefix) => name.startsWith(prefix)));
  }

  flat(pins = this.all) {
    return Object.fromEntries(pins.flatMap((pin, place) => Object.entries(pin).map(([name, value]) => [this.prefixes[place] + name, value])));
  }

  get present() {
    return Object.fromEntries(Object.entries(this.page.shown.values).filter(([name]) => name in this.page.config.defaults && !this.page.config.sharedWithPin.includes(name)));
  }

  replace(pins, changes = {}, undoAs) {
    const own = Object.entries(this.page.values).filter(([name]) => !this.prefixes.some((prefix) => name.startsWith(prefix)));
    this.page.open({ ...Object.fromEntries(own), ...changes, ...this.flat(pins) }, undoAs);
  }

  press() {
    const pins = this.all;
    if (!this.list) return this.replace(pins.length ? [] : [this.present]);
    if (pins.length === this.prefixes.length) return epifan.toast("Three can be kept, beside the present one. Remove one first.");
    this.replace([...pins, this.present], { name: "" });
    const nothing = { phi: "measures", measures: "", campaigns: "", triggers: "" };
    return epifan.toast("Kept. Change it into the next option, or", { button: ["Start from nothing", () => this.page.set(nothing)] });
  }

  show() {
    const [pins, { element }, button] = [this.all, epifan, this.page.root.querySelector("[data-action=pin]")];
    if (!this.list) {
      if (button) Object.assign(button, { ariaPressed: pins.length > 0, textContent: pins.length ? "Unpin" : "Pin" });
      return;
    }
    const { names } = this.page.shown.display;
    this.page.controls.controls.name.field.placeholder = names.at(-1);
    if (String([pins.length, names]) === this.names) return;
    this.names = String([pins.length, names]);
    const first = Math.max(names.length - 1 - pins.length, 0); // doing nothing may stand before them
    const items = names.slice(first, -1).map((label, place) => {
      const edit = element("button", { ariaLabel: `Edit ${label}`, title: "Swap it with the present scenario" }, "Edit");
      const remove = element("button", { ariaLabel: `Remove ${label}`, title: "Remove" }, "×");
      edit.onclick = () => this.replace(this.all.with(place, this.present), this.all[place]);
      remove.onclick = () => this.replace(this.all.toSpliced(place, 1), {}, `Removed “${label}”.`);
      return element("li", { className: `style-${first + place}` }, element("span", {}, label), edit, remove);
    });
    this.list.replaceChildren(...items);
  }
};
