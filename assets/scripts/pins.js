// The scenarios kept for comparison. Their keys stand among the page's values, behind a prefix each.

epifan.Pins = class {
  constructor(page) {
    Object.assign(this, { page, prefixes: page.config.pins, list: page.root.querySelector(".kept") });
  }

  // Each kept scenario's values, without the prefix.
  get all() {
    const entries = Object.entries(this.page.values);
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
    return Object.fromEntries(Object.entries(this.page.shown.values).filter(([name]) => name in this.page.config.keys && !this.page.config.sharedWithPin.includes(name)));
  }

  replace(pins, changes = {}, undoAs) {
    const own = Object.entries(this.page.values).filter(([name]) => !this.prefixes.some((prefix) => name.startsWith(prefix)));
    this.page.open({ ...Object.fromEntries(own), ...changes, ...this.flat(pins) }, undoAs);
  }

  press() {
    const pins = this.all;
    if (!this.list) return this.replace(pins.length ? [] : [this.present]);
    if (pins.length === this.prefixes.length) return epifan.toast("Four scenarios are the most. Remove one first.");
    this.replace([...pins, { ...this.present, name: this.present.name || this.freeName() }], { name: "" });
  }

  freeName() {
    const taken = this.all.map((pin) => pin.name);
    return [1, 2, 3, 4].map((number) => `Scenario ${number}`).find((name) => !taken.includes(name));
  }

  show() {
    const [pins, { element }, button] = [this.all, epifan, this.page.root.querySelector("[data-action=pin]")];
    if (!this.list) {
      if (button) Object.assign(button, { ariaPressed: pins.length > 0, textContent: pins.length ? "Unpin" : "Pin" });
      return;
    }
    const names = JSON.stringify(pins.map((pin) => pin.name));
    if (names === this.names) return;
    this.names = names;
    const items = pins.map(({ name }, place) => {
      const label = name || `Scenario ${place + 1}`;
      const edit = element("button", { ariaLabel: `Edit ${label}`, title: "Swap it with the present scenario" }, "Edit");
      const remove = element("button", { ariaLabel: `Remove ${label}`, title: "Remove" }, "×");
      edit.onclick = () => this.replace(this.all.with(place, { ...this.present, name: this.present.name || this.freeName() }), this.all[place]);
      remove.onclick = () => this.replace(this.all.toSpliced(place, 1), {}, `Removed “${label}”.`);
      return element("li", {}, element("span", {}, label), edit, remove);
    });
    this.list.replaceChildren(...items);
  }
};
