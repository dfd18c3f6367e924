// Each page keeps its state for the life of the tab. A link still wins, and offers the way back.

epifan.Memory = class {
  constructor(page) {
    Object.assign(this, { page, name: `page-${page.config.view}` });
    this.kept = page.config.remembered ? epifan.session.read(this.name) : null;
    this.linked = Boolean(location.search || location.hash.includes("="));
  }

  // Returns whether it opened a scenario.
  restore() {
    const { page, kept } = this;
    if (!kept) return false;
    const reopen = () => {
      page.presets.last = kept.lastPreset;
      page.entered = new Set(kept.entered);
      page.open(kept.good);
      // What was typed but refused comes back too, once there are charts to keep on screen.
      if (Object.keys(kept.typed).length) page.answered.then(() => page.set(kept.typed));
    };
    const same = location.search.slice(1) + location.hash === kept.query;
    const joined = this.linked && !same && page.situation.joined(kept.good);
    if (joined) page.open(joined);
    else if (!this.linked || same) reopen();
    else if (kept.worked) epifan.toast("The link replaced what you had on this page.", { button: ["Bring it back", reopen], stay: true });
    return Boolean(joined) || !this.linked || same;
  }

  save() {
    const { page } = this;
    if (!page.config.remembered || !page.shown) return;
    if (!page.problem) this.good = { ...page.values };
    const typed = Object.fromEntries(Object.entries(page.values).filter(([name, value]) => value !== this.good?.[name]));
    const worked = page.shown.preset === null || page.pins.all.length > 0 || Boolean(page.values.counts);
    epifan.session.write(this.name, { good: this.good ?? page.shown.values, typed, worked, query: page.shown.query, lastPreset: page.presets.last, entered: [...page.entered] });
  }
};
