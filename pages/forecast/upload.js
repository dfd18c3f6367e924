// A case file stays in the browser. The server reads it again for each changed choice, and keeps nothing.

epifan.Upload = class {
  static MOST_STORED = 3000000; // bytes, compressed: browsers allow a tab about five million characters

  constructor(page, root) {
    Object.assign(this, { page, root, config: page.config.upload, panel: root.querySelector(".understood") });
    const { signal } = page.life;
    this.picker = epifan.element("input", { type: "file", id: "case-file", hidden: true });
    this.picker.onchange = () => {
      if (this.picker.files.length) this.take(this.picker.files[0]);
      this.picker.value = "";
    };
    root.append(this.picker);
    const paste = ({ target }) => {
      clearTimeout(this.pause);
      if (target.value.trim()) this.pause = setTimeout(() => this.take(new File([target.value], "Pasted cells")), 500);
    };
    root.querySelector("textarea").addEventListener("input", paste, { signal });
    const dragged = (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      root.classList.toggle("over", event.type === "dragover");
      if (event.type === "drop") this.take(event.dataTransfer.files[0]);
    };
    for (const name of ["dragover", "dragleave", "drop"]) addEventListener(name, dragged, { signal });
    this.recall();
  }

  // The file and its choices last as long as the tab. Compressed, most files fit in its storage.
  async remember() {
    const { file, source, chosen, where, places } = this;
    const state = { name: file.name, source, chosen, where, places, counts: this.page.values.counts };
    epifan.session.write("upload", state);
    if (this.stored === file) return;
    this.stored = file;
    epifan.session.write("upload-file", null);
    const packed = await new Response(file.stream().pipeThrough(new CompressionStream("gzip"))).blob();
    const reader = Object.assign(new FileReader(), { onload: () => this.file === file && epifan.session.write("upload-file", reader.result.split(",")[1]) });
    if (packed.size < epifan.Upload.MOST_STORED) reader.readAsDataURL(packed);
  }

  async recall() {
    const [state, packed] = [epifan.session.read("upload"), epifan.session.read("upload-file")];
    if (!state || state.counts !== this.page.values.counts) return;
    if (!packed) return this.say(`The counts of ${state.name} are kept. To change how it is read, choose it again.`);
    const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
    const content = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).blob();
    if (this.file) return;
    const { source, chosen, where, places } = state;
    this.file = this.stored = new File([content], state.name);
    Object.assign(this, { source, chosen, where, places, asked: {}, place: String(where) });
    await this.read();
  }

  take(file, source) {
    const keys = source?.keys ?? [];
    Object.assign(this, { file, source, place: null, places: {}, last: null, asked: {}, where: keys.filter(([name]) => name === "where").map(([, value]) => value) });
    this.chosen = Object.fromEntries(keys.filter(([name]) => name !== "where"));
    return this.read();
  }

  async download(name) {
    const source = this.config.sources[name];
    this.say(`Downloading from ${source.credit}…`);
    const options = { headers: { "Content-Type": "application/json" }, body: JSON.stringify({ name }) };
    const { response, refusal } = await this.post("source", options);
    if (refusal) return this.say(refusal.error, true);
    this.root.querySelector(".sources").closest("details").open = false;
    return this.take(new File([await response.blob()], source.label), source);
  }

  async post(path, options) {
    const response = await fetch(`${this.page.config.root}_epifan/${path}`, { method: "POST", ...options }).catch(() => null);
    if (response?.ok) return { response };
    return { refusal: (await response?.json().catch(() => null)) ?? { error: "The server did not answer. Try again in a moment." } };
  }

  say(text, failed) {
    this.panel.replaceChildren(epifan.element("p", { className: failed ? "error" : "" }, text));
  }

  async read() {
    const { file } = this;
    if (file.size > this.config.mostBytes) return this.say(`The file is over ${this.config.mostBytes / 1e6} MB. Keep only the rows and columns that you need.`, true);
    const query = new URLSearchParams([["filename", file.name], ...Object.entries(this.chosen), ...this.where.map((each) => ["where", each])]);
    const turn = (this.turn = {});
    this.panel.ariaBusy = true;
    const answer = await this.post(`cases?${query}`, { body: file });
    const content = await answer.response?.json();
    const refusal = answer.refusal ?? content.question;
    const reply = refusal ? null : content;
    if (turn !== this.turn) return;
    this.panel.ariaBusy = false;
    if (refusal?.options?.length && refusal.key !== "where") this.asked[refusal.key] = refusal.options;
    this.render(reply, refusal);
    if (reply) this.apply(reply);
    this.remember();
  }

  // A population and a pin belong to their place: they wait for it, and do not pass to another file or district.
  apply(reply) {
    const { page } = this;
    const [place, given] = [String(this.where), this.source?.population ?? reply.population];
    if (place === this.place) return page.set({ ...reply.values, ...(given && !page.values.population && { population: given }) });
    const pins = page.pins.all;
    if (this.place !== null) this.places[this.place] = { population: page.values.population, pins };
    const own = this.places[place] ?? { population: given, pins: [] };
    // A new file starts at its own end.
    const restart = this.place === null ? { cutoff: "", held_back: 0 } : {};
    this.place = place;
    page.pins.replace(own.pins, { ...reply.values, ...restart, population: own.population });
    if (pins.length && !own.pins.length) epifan.toast("The pin belonged to the other counts, so it is off.");
  }

  render(reply, refusal) {
    const { element } = epifan;
    const { choices = {}, offered = {}, where = this.where } = (this.last = reply ?? this.last) ?? {};
    const question = refusal?.options?.length ? refusal.key : null;
    const fields = Object.entries(this.config.choices).flatMap(([name, { label, options }]) => {
      const names = offered[name] ?? this.asked[name];
      let listed = options.length ? options : (names ?? []).map((each) => [each, each]);
      let value = name === question ? null : (this.chosen[name] ?? choices[name]);
      if (name === "value_column" && (listed.length || reply)) {
        listed = [...listed, ["", "Each row is one case"]];
        if (choices.count_rows === "true" && !this.chosen.value_column) value = "";
      }
      const relevant = name === question || name in this.chosen || value || name === "value_column";
      if (!relevant || !listed.length || name === "count_rows" || (name === "sheet" && listed.length < 2)) return [];
      return [this.select(label, listed, value, (picked) => this.choose(name, picked))];
    });
    const groups = { ...offered.where };
    if (question === "where") groups[refusal.options[0].split("=")[0]] = refusal.options.map((each) => each.slice(each.indexOf("=") + 1));
    for (const [column, values] of Object.entries(groups)) {
      const value = [...this.where, ...where].find((each) => each.startsWith(`${column}=`))?.slice(column.length + 1);
      const listed = [...values.filter((each) => each !== "*").map((each) => [each, each || "(blank)"]), ["*", "All, added up"]];
      const pick = (picked) => {
        this.where = [...this.where.filter((each) => !each.startsWith(`${column}=`)), `${column}=${picked}`];
        this.read();
      };
      fields.push(this.select(column, listed, value ?? (reply ? "*" : null), pick));
    }
    const notes = [...(this.source ? [`Data: ${this.source.credit}.`] : []), ...(reply?.notes ?? [])];
    const focused = this.panel.contains(document.activeElement) && document.activeElement.ariaLabel;
    this.panel.replaceChildren(
      ...(refusal ? [element("p", { className: question ? "hint" : "error" }, `${this.file.name}: ${refusal.error}`)] : []),
      ...fields,
      ...notes.map((note) => element("p", { className: note.startsWith("Warning") ? "hint" : "" }, note)),
    );
    [...this.panel.querySelectorAll("select")].find((select) => select.ariaLabel === focused)?.focus();
  }

  choose(name, value) {
    // What was said of one sheet or column need not hold for another.
    if (name === "sheet") Object.assign(this, { chosen: {}, where: [] });
    if (name === "value_column") {
      delete this.chosen.cumulative;
      this.chosen.count_rows = String(value === "");
    }
    this.chosen[name] = value;
    this.read();
  }

  select(label, options, value, onPick) {
    const { element } = epifan;
    const items = options.map(([each, text]) => element("option", { value: each, selected: each === value }, text));
    const open = !options.some(([each]) => each === value);
    if (open) items.unshift(element("option", { selected: true, disabled: true }, "Choose…"));
    const select = element("select", { ariaLabel: label, className: open ? "open" : "", onchange: () => onPick(select.value) }, ...items);
    return element("label", {}, element("span", {}, label), select);
  }
};

epifan.onMount.push((page) => {
  if (page.config.upload) page.upload = new epifan.Upload(page, page.root.querySelector(".upload"));
});
epifan.actions.anywhere.upload = (page) => page.upload.picker.click();
epifan.actions.anywhere.source = (page, button) => page.upload.download(button.dataset.source);
