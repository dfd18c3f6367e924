// One page's scenario, and the loop from a move of the controls to new charts and a new URL.

epifan.Page = class {
  constructor(root, config) {
    // The server never saw what follows the link's #.
    const hidden = [...new URLSearchParams(location.hash.slice(1))].filter(([name]) => name in config.values);
    Object.assign(this, { root, config, values: { ...config.values, ...Object.fromEntries(hidden) }, before: {}, moved: new Set(), entered: new Set() });
    this.life = new AbortController();
    const { signal } = this.life;
    this.charts = new epifan.Charts(root, signal, (cell, link) => {
      if (link) this.situation.handOver();
      if (link) location.assign(config.root + link.replace(/\{(\w+)\}/g, (_, name) => cell[name]));
      else this.set(cell);
    });
    this.pins = new epifan.Pins(this);
    this.presets = new epifan.Presets(this);
    this.memory = new epifan.Memory(this);
    this.situation = new epifan.Situation(this);
    this.controls = new epifan.Controls(root.querySelector(".panel"), config.keys, (changes) => this.change(changes));
    this.controls.set(this.values);
    const grab = ({ target }) => (this.charts.holding = Boolean(target.closest("[type=range]")));
    const release = () => {
      // The last reply is on its way, and drawing any earlier one would only delay it.
      this.charts.waiting = this.charts.holding && Boolean(this.answered);
      this.charts.holding = false;
      this.charts.paint();
    };
    root.addEventListener("pointerdown", grab, { signal, capture: true });
    for (const name of ["pointerup", "pointercancel"]) addEventListener(name, release, { signal });
    new ResizeObserver(([{ target }]) => {
      if ("presenter" in document.documentElement.dataset) root.style.setProperty("--lead-height", `${target.offsetHeight}px`);
    }).observe(root.querySelector(".lead"));
    const restored = this.memory.restore();
    if (!restored) this.refresh();
    if (!this.memory.linked) this.situation.follow();
    epifan.onMount.forEach((extend) => extend(this));
  }

  // As if the user had moved these controls.
  set(changes) {
    this.controls.set(changes);
    this.change(changes);
  }

  change(changes) {
    Object.assign(this.values, changes);
    Object.keys(changes).forEach((name) => [this.moved, this.entered].forEach((names) => names.add(name)));
    this.refresh();
  }

  // A whole new scenario. With `undoAs`, the one it replaces is offered back.
  open(values, undoAs) {
    const replaced = this.values;
    Object.assign(this, { values: { ...values }, before: {} });
    this.controls.set(values);
    this.refresh();
    if (undoAs) epifan.toast(undoAs, { button: ["Undo", () => this.open(replaced)] });
  }

  // One request at a time, and then the latest values: a drag never builds a queue.
  refresh() {
    this.wanted = true;
    this.refining?.abort();
    this.player?.stop();
    this.answered ??= new Promise((done) => (this.onAnswer = done));
    this.asking ??= (async () => {
      this.root.ariaBusy = true;
      try {
        while (this.wanted && !this.life.signal.aborted) {
          await this.exchange("draft");
          if (this.wanted) continue;
          this.answered = this.onAnswer();
          this.charts.waiting = false;
          if (this.shown?.next && !this.problem) await this.refine();
        }
      } finally {
        this.asking = null;
        epifan.showProgress(this.root, this.shown?.next && "stopped");
        this.charts.paint().finally(() => (this.root.ariaBusy = Boolean(this.asking)));
      }
    })();
  }

  // A slow result came as a draft. The full one follows once the hand rests.
  async refine() {
    const { signal } = (this.refining = new AbortController());
    const crowded = this.shown.next === "later";
    if (crowded) epifan.showProgress(this.root, "crowded");
    if (this.shown.next === "job") epifan.showProgress(this.root, "running");
    this.charts.paint();
    // At a random time, so that a whole class does not come back at once.
    await new Promise((done) => setTimeout((signal.onabort = done), crowded ? 3000 + 5000 * Math.random() : 250));
    if (crowded && !signal.aborted) this.wanted = true;
    else if (!signal.aborted) await this.exchange(this.shown.next, signal);
  }

  cancel() {
    this.refining?.abort();
  }

  async send(way, body, signal) {
    const { root, view, first, values } = this.config;
    this.config.first = null;
    if (first && JSON.stringify(body.values) === JSON.stringify(values)) return new Response(first);
    const onProgress = (share) => epifan.showProgress(this.root, "running", share);
    const fromJob = way === "job" && (await epifan.Job.run(view, body, signal, onProgress));
    const headers = { "Content-Type": "application/json" };
    return fromJob || fetch(`${root}_epifan/show/${view}`, { method: "POST", headers, body: JSON.stringify(body), signal });
  }

  async exchange(way, signal) {
    const { values, before } = this;
    this.wanted = false;
    this.moved.clear();
    clearTimeout(this.retry);
    let response, reply;
    try {
      response = await this.send(way, { values: { ...values }, before, draft: way === "draft", lesson: Boolean(this.config.lesson) }, signal);
      reply = await response.json();
    } catch {
      if (signal?.aborted) return;
      if (response?.status === 500) return this.report(null, "Epifan could not compute this scenario. Try other values.");
      return this.retryLater("The server cannot be reached.");
    }
    if (values !== this.values) return; // a whole new scenario was opened meanwhile
    if (response.status === 503) return this.retryLater(reply.error.replace(/ Try again.*/, ""));
    if (!response.ok) {
      this.report(reply.key, reply.error);
      return this.memory.save();
    }
    this.report(null, "");
    this.accept(reply);
    this.memory.save();
    this.pins.show();
    this.charts.show(reply.display.charts);
    epifan.showText(this.root, reply);
    this.root.dispatchEvent(new Event("epifan-shown"));
    // The next request runs while these charts are drawn.
    if (this.wanted) this.charts.paint();
  }

  // At a random time, so that a whole class does not come back at once.
  retryLater(why) {
    this.retry = setTimeout(() => this.refresh(), 1500 + 1500 * Math.random());
    this.report(null, `${why} Your scenario is kept, and Epifan keeps trying.`);
  }

  accept(reply) {
    // Coupled controls follow. A hidden one keeps its value, for when it applies again.
    const follows = (name) => !this.moved.has(name) && reply.values[name] !== this.values[name];
    const followed = Object.fromEntries([...reply.applying, ...this.pins.keysAmong(reply.values)].filter(follows).map((name) => [name, reply.values[name]]));
    Object.assign(this.values, followed);
    Object.assign(this, { before: reply.values, shown: reply });
    this.controls.set(followed);
    this.controls.showOnly(reply.applying);
    this.presets.show(reply.preset);
    // Browsers limit how often the URL may change, so a drag writes it five times a second.
    const write = () => history.replaceState(history.state, "", this.link);
    clearTimeout(this.writer);
    if (performance.now() - (this.written ?? -Infinity) < 200) {
      this.writer = setTimeout(write, 100);
    } else {
      this.written = performance.now();
      write();
    }
  }

  get link() {
    return this.address + this.shown.query;
  }

  get address() {
    return location.origin + this.config.root + this.config.path;
  }

  get fileName() {
    return ["epifan", this.config.view, epifan.safeName(this.shown.display.subject)].filter(Boolean).join("-");
  }

  // The old charts stay, dimmed, while there is a problem.
  report(key, message) {
    if (!message && !this.problem) return;
    const inSight = this.controls.showError(key, message);
    this.root.classList.toggle("stale", Boolean(message));
    if (message !== this.problem) epifan.toast(inSight ? "" : message, { stay: true });
    this.problem = message;
  }
};
