// Every place of a file side by side. They are forecast one request each, so the work stops when the page stops asking.

epifan.Overview = class {
  static ORDERS = { trend: "Trend", rate: "Rate", name: "Name" };

  constructor(upload) {
    const { element } = epifan;
    Object.assign(this, { upload, page: upload.page, on: false, results: new Map() });
    this.headline = element("p", { className: "headline", role: "status" });
    this.warnings = element("ul", { className: "warnings" });
    this.order = element("select", { onchange: () => this.render() }, ...Object.entries(epifan.Overview.ORDERS).map(([value, text]) => element("option", { value }, text)));
    this.bar = element("progress", { ariaLabel: "Places forecast" });
    this.button = element("button", { onclick: () => (this.running ? this.stop() : this.update(true)) });
    this.grid = element("ul", { className: "places" });
    this.table = element("div", { className: "populations" });
    const tools = element("div", { className: "tools-row" }, element("label", {}, "Sort by ", this.order), epifan.actionButton("Table of all (CSV)", "weeks"), this.bar, this.button);
    const hint = element("p", {}, "They sharpen the forecasts, and give rates. Type them, or paste two columns of names and numbers into any field. This browser remembers them, for files that give none.");
    this.summary = element("summary");
    this.node = element("section", { className: "overview", hidden: true }, this.warnings, this.headline, tools, element("details", {}, this.summary, hint, this.table), this.grid);
    this.back = element("button", { className: "back", hidden: true, onclick: () => (this.show(true), upload.card.show(upload.reply, false), upload.keepInTab()) }, "← All places");
    this.page.root.querySelector(".lead").append(this.node);
    this.page.root.querySelector(".lead .heading").append(this.back);
    this.page.life.signal.addEventListener("abort", () => this.stop());
  }

  get places() {
    return this.upload.reply.places;
  }

  show(on) {
    Object.assign(this, { on, cancelled: false });
    this.node.hidden = !on;
    this.back.hidden = on || !this.upload.chosen?.by || this.upload.card.node.hidden;
    this.page.root.classList.toggle("overviewing", on);
    if (!on) return this.stop();
    this.listPopulations();
    return this.update();
  }

  // What the server is asked for a place, which also says whether an earlier answer still holds.
  request(place) {
    const settings = Object.fromEntries(Object.keys(this.page.config.defaults).map((name) => [name, this.page.shown.values[name]]));
    return JSON.stringify({ ...settings, ...this.upload.valuesOf(place), backtest: 0, published: "no" });
  }

  resultOf(place) {
    const kept = this.results.get(place.name);
    return place.values ? kept?.request === this.request(place) && kept : place;
  }

  stop() {
    this.running?.abort();
    Object.assign(this, { running: null, cancelled: true });
    if (this.on) this.render();
  }

  async update(resume) {
    if (!this.on || !this.page.shown) return;
    if (this.running || (this.cancelled && !resume)) return this.render();
    const { signal } = (this.running = new AbortController());
    this.cancelled = false;
    for (let place; (place = this.places.find((each) => !this.resultOf(each))) && !signal.aborted; ) {
      this.render();
      await this.page.answered;
      const request = this.request(place);
      const { response } = await this.upload.post("place", { body: request, headers: { "Content-Type": "application/json" }, signal });
      if (response) this.results.set(place.name, { request, ...(await response.json().catch(() => ({ request: "" }))) });
      else if (!signal.aborted) return (epifan.toast("The server did not answer. Press Continue to try again."), this.stop());
    }
    if (signal.aborted) return;
    this.running = null;
    this.render();
  }

  render() {
    if (!this.page.shown) return;
    const { element } = epifan;
    const entries = this.places.map((place) => {
      const { value: population, isRemembered } = this.upload.facts.find("population", place);
      return { place, result: this.resultOf(place), population, isRemembered };
    });
    const remembered = entries.filter(({ isRemembered }) => isRemembered).length;
    epifan.setText(this.summary, remembered ? `Populations (${remembered} remembered, and not from this file)` : "Populations");
    const [done, made] = [entries.filter(({ result }) => result), entries.filter(({ result }) => result?.lines)];
    const finished = done.length === entries.length;
    Object.assign(this.bar, { hidden: finished, max: entries.length, value: done.length });
    Object.assign(this.button, { hidden: finished, textContent: this.running ? "Cancel" : "Continue" });
    const counted = (trend) => made.filter(({ result }) => result.trend === trend).length;
    const isRate = made.some(({ result }) => result.is_rate);
    const noun = isRate ? "rates" : this.page.shown.values.counts_are;
    const failed = done.length - made.length ? ` No forecast for ${done.length - made.length}.` : "";
    const verdict = `Of ${entries.length} places, ${noun} probably rise in ${counted("rise")}, fall in ${counted("fall")}, and could go either way in ${counted("")}.${failed}`;
    epifan.setText(this.headline, finished ? verdict : `${done.length} of ${entries.length} places are forecast.`);
    // What holds for most places is said once, so that a place that differs stands out.
    const placesWith = (text) => made.filter(({ result }) => result.warnings.includes(text)).length;
    const shared = [...new Set(made.flatMap(({ result }) => result.warnings))].filter((text) => placesWith(text) > made.length / 2);
    const said = (text) => (placesWith(text) < made.length ? `In ${placesWith(text)} of ${made.length} places: ${text}` : text);
    this.warnings.replaceChildren(...shared.map((text) => element("li", {}, said(text))));
    this.order.querySelector("[value=rate]").disabled = !isRate && !entries.some(({ population }) => population);
    const perPerson = ({ seen }, population) => (population ? seen / population : -0.5);
    const rateOf = (result, population) => (isRate ? result.seen : perPerson(result, population));
    const score = ({ result, population }) => (result?.lines ? { trend: result.rising, rate: rateOf(result, population), name: 0 }[this.order.value] : -1);
    // They keep their places until all are in, so that none moves from under the pointer.
    entries.sort((a, b) => (this.running ? 0 : score(b) - score(a)) || a.place.name.localeCompare(b.place.name));
    const items = entries.map((entry) => this.item(entry, shared));
    items.forEach((item, place) => this.grid.children[place] !== item && this.grid.insertBefore(item, this.grid.children[place] ?? null));
    while (this.grid.children.length > items.length) this.grid.lastChild.remove();
  }

  item({ place, result, population, isRemembered }, shared) {
    const { element } = epifan;
    const state = JSON.stringify([result?.request ?? result?.error ?? "", shared, isRemembered]);
    if (place.item?.state === state) return place.item;
    const trend = result?.lines ? { rise: "↗ Rising", fall: "↘ Falling", "": "→ Unclear" }[result.trend] : "";
    const rate = result?.lines && population && !result.is_rate && !result.lacks_last_week ? [`${+((1e5 * result.seen) / population).toPrecision(2)} per 100,000`] : [];
    const lines = result?.lines ? [[result.lines[0], ...rate].join(", "), ...result.lines.slice(1)] : [result?.error ?? "Waiting…"];
    if (isRemembered && result?.lines) lines.push(`Remembered population: ${epifan.fieldText(population)}`);
    const record = result?.beyond_record ? ["Beyond any earlier wave"] : [];
    const cautions = [...record, ...(result?.warnings ?? []).filter((text) => !shared.includes(text))].map((text) => element("small", { className: "hint" }, text));
    const parts = [element("strong", {}, place.name), element("span", { className: `trend ${result?.trend ?? ""}` }, trend), ...(result?.error ? [] : [this.sketch(result)]), ...lines.map((line) => element("small", {}, line)), ...cautions];
    const content = result?.error ? element("div", { className: "card" }, ...parts) : element("button", { className: "card", onclick: () => this.upload.visit(place) }, ...parts);
    place.item?.remove();
    return (place.item = element("li", { state }, content));
  }

  // Plotly would take seconds to draw dozens of these.
  sketch(result) {
    const { shape } = epifan;
    const svg = shape("svg", { viewBox: "0 0 100 40", preserveAspectRatio: "none", "aria-hidden": true });
    if (!result) return svg;
    const { past, ahead, seen } = result;
    const top = Math.max(...past, ...ahead[2]) || 1;
    const points = (values, first) => values.flatMap((value, week) => (value === null ? [] : [[(100 * (first + week)) / (past.length + ahead[0].length - 1), 39 - (38 * Math.max(value, 0)) / top]]));
    const [low, middle, high] = ahead.map((values) => points([result.lacks_last_week ? null : seen, ...values], past.length - 1));
    svg.append(shape("polygon", { points: [...high, ...low.reverse()].join(" ") }), shape("polyline", { class: "past", points: points(past, 0).join(" ") }), shape("polyline", { points: middle.join(" ") }));
    return svg;
  }

  listPopulations() {
    const { element, fieldText, fromShown } = epifan;
    const take = (name, text) => {
      const value = text.trim() ? fromShown(text, { headcount: true }) : null;
      const usable = value === null || (value >= 1 && value <= 1e10);
      if (usable) this.upload.facts.type("population", name, value);
      else epifan.toast(`The population of ${name} must be a number from 1 to 10,000,000,000.`, { stay: true });
      if (usable && name === this.upload.place) this.page.set({ population: value });
      return usable;
    };
    const onpaste = (event) => {
      const rows = [...event.clipboardData.getData("text").matchAll(/^(.*?\p{L}.*?)\s*[\t;,]\s*(\d[\d.,' ]*?)\s*$/gmu)];
      if (!rows.length) return;
      event.preventDefault();
      const named = rows.map(([, name, text]) => [this.places.find((place) => !place.name.localeCompare(name.trim(), "en", { sensitivity: "base" })), name, text]);
      named.forEach(([place, , text]) => place && take(place.name, text));
      const unknown = named.filter(([place]) => !place).map(([, name]) => name);
      if (unknown.length) epifan.toast(`Not in the file, so left out: ${unknown.slice(0, 8).join(", ")}.`, { stay: true });
      this.show(true);
    };
    const rows = this.places.map((place) => {
      const { value, isRemembered } = this.upload.facts.find("population", place);
      const field = element("input", { type: "text", inputMode: "numeric", value: fieldText(value), onpaste });
      const mark = isRemembered ? epifan.remembered.mark("Remembered.", () => epifan.remembered.forget("populations", place.name)) : "";
      field.onchange = () => {
        const usable = take(place.name, field.value);
        field.ariaInvalid = !usable;
        if (usable && mark) mark.remove();
        this.upload.offerToForget();
        this.update();
      };
      return element("div", {}, element("label", {}, element("span", {}, place.name), field), mark);
    });
    this.table.replaceChildren(...rows);
  }
};
