// The place, the disease and the state today are entered once, and follow the user between Outbreak and Plan.

epifan.Situation = class {
  // What the user has entered for this place, or for one with no name.
  static enteredFor(place) {
    const { values = {}, entered = [] } = epifan.session.read("situation") ?? {};
    return !values.place || values.place === place ? Object.fromEntries(entered.map((name) => [name, values[name]])) : {};
  }

  constructor(page) {
    Object.assign(this, { page, keys: page.config.remembered ? page.config.situation : [] });
    this.handedOver = Date.now() - epifan.session.read("handed-over") < 60000;
    epifan.session.write("handed-over", null);
    page.root.addEventListener("epifan-shown", () => this.save());
    page.root.querySelector(".links").addEventListener("click", () => this.handOver());
  }

  of(values) {
    return Object.fromEntries(this.keys.map((name) => [name, values[name]]));
  }

  // Two pages are about the same thing if this is the same.
  get identity() {
    return JSON.stringify({ ...this.of(this.page.shown.values), title: 0, notes: 0 });
  }

  // After the page's own state is back. It comes as a move of the controls, so the kept options follow too.
  follow() {
    const { page } = this;
    const stored = this.keys.length && epifan.session.read("situation");
    if (!stored) return;
    const changes = Object.entries(stored.values).filter(([name, value]) => page.values[name] !== value);
    const entered = new Set([...page.entered, ...stored.entered]);
    // The opening example's measure was made for the example's epidemic, and nobody chose it.
    if (changes.length && !page.memory.kept && page.pins.list) changes.push(["measures", ""]);
    if (changes.length) page.set(Object.fromEntries(changes));
    page.entered = entered;
  }

  // A page that was only looked at has no situation to hand on.
  save(anyway) {
    const { page } = this;
    if (!this.keys.length || page.wanted) return;
    const values = this.of(page.shown.values);
    const untouched = this.keys.every((name) => values[name] === page.config.defaults[name]);
    if (untouched && !anyway && !epifan.session.read("situation")) return;
    epifan.session.write("situation", { values, entered: this.keys.filter((name) => page.entered.has(name)) });
  }

  // The link that is being followed adds to what the other page holds, and does not replace it.
  handOver() {
    this.save(true);
    if (this.keys.length) epifan.session.write("handed-over", Date.now());
  }

  // The remembered values with the link's situation and option, or null if there is no room to keep what was there.
  joined(remembered) {
    const { page } = this;
    const { optionKeys, pins: prefixes, sharedWithPin, defaults } = page.config;
    if (!this.keys.length || !this.handedOver) return null;
    const situation = this.of(page.values);
    const own = Object.fromEntries(Object.entries(remembered).filter(([name]) => name in defaults));
    if (prefixes.length === 1) return { ...own, ...situation, duration: own.duration >= own.horizon ? situation.horizon : own.duration };
    const option = (values) => Object.fromEntries(optionKeys.map((name) => [name, values[name]]));
    const same = (one, other) => JSON.stringify(option(one)) === JSON.stringify(option(other));
    const acts = (own.phi !== "none" && (own.phi !== "measures" || own.measures)) || own.campaigns || own.triggers;
    const pins = page.pins.among(remembered);
    if (acts && ![defaults, page.values, ...pins].some((other) => same(own, other))) pins.push(own);
    if (pins.length > prefixes.length) return null;
    const kept = pins.map((pin) => Object.fromEntries(Object.entries({ ...pin, ...situation }).filter(([name]) => !sharedWithPin.includes(name))));
    return { ...own, ...situation, ...option(page.values), name: "", ...page.pins.flat(kept) };
  }
};
