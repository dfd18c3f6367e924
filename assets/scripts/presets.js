// The menu of presets: everyday ones first and the papers' figures apart, each with what to notice.

epifan.Presets = class {
  constructor(page) {
    const { element, actionButton } = epifan;
    Object.assign(this, { page, all: page.config.presets, root: page.root.querySelector(".presets") });
    this.buttons = this.all.map(({ label, notice }, index) => actionButton([element("span", {}, label), element("small", {}, notice)], "preset", { index }));
    const [everyday, figures] = [false, true].map((fromPaper) => this.buttons.filter((_, index) => this.all[index].fromPaper === fromPaper));
    const apart = figures.length ? [element("details", {}, element("summary", {}, `From the papers (${figures.length})`), ...figures)] : [];
    this.root.querySelector(".items").replaceChildren(...everyday, ...apart);
  }

  choose(index) {
    const { page } = this;
    const { label, values, keeps, pins } = this.all[index];
    const edited = this.present === null;
    // Entered here, or brought by a link.
    const last = this.all[this.last]?.values ?? page.config.defaults;
    const own = keeps.filter((name) => page.entered.has(name) || (edited && page.values[name] !== last[name]));
    page.entered = new Set(own);
    this.last = index;
    if (this.all[index].fromPaper) page.root.querySelector(".specialists")?.toggleAttribute("open", true);
    // Kept options go along to another disease in the same place, with the ages that they are aimed at, and no further.
    const carried = !pins.length && page.pins.all.length > 0 && (!page.pins.list || keeps.length > 0);
    const dropped = page.pins.all.length > 0 && !carried;
    const staying = [...page.config.keptByPresets, ...own, ...(carried && page.pins.list ? ["ages"] : [])];
    const kept = Object.fromEntries(staying.map((name) => [name, page.values[name]]));
    const named = own.filter((name) => name in page.controls.controls && name !== "infected").map((name) => page.config.keys[name].label.toLowerCase());
    const message = `Opened “${label}”.${named.length ? ` Yours stay: ${named.join(", ")}.` : ""}`;
    const compared = carried ? page.pins.within({ ...values, ...kept }) : pins;
    page.open({ ...values, ...kept, ...page.pins.flat(compared) }, (edited || dropped) && message);
  }

  // The preset that the scenario equals, or null.
  show(index) {
    Object.assign(this, { present: index, last: index ?? this.last });
    const from = this.all[this.last];
    const summary = this.root.querySelector("summary");
    epifan.setText(summary, index !== null ? from.label : from ? `Edited: ${from.label}` : "Your own scenario");
    summary.title = summary.ariaLabel = `Preset: ${summary.textContent}`;
    this.buttons.forEach((button, place) => (button.ariaCurrent = place === index));
    // It stays through edits, or the slider in hand would jump. The opening scenario has none, to keep the first screen calm.
    epifan.setText(this.root.querySelector(".to-notice"), this.last ? from.notice : "");
  }
};
