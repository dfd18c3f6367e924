// A case file stays in the browser. The server reads it again for each changed choice, and keeps nothing.

epifan.Upload = class {
  static MOST_STORED = 3000000; // bytes, compressed: browsers allow a tab about five million characters

  constructor(page, root) {
    Object.assign(this, { page, root, config: page.config.upload, pins: {}, typed: [] });
    this.facts = new epifan.PlaceFacts(this);
    this.card = new epifan.ReadingCard(this);
    this.overview = new epifan.Overview(this);
    const { signal } = page.life;
    page.root.addEventListener("epifan-shown", () => this.shown(), { signal });
    addEventListener("epifan-forgotten", () => this.forgotten(), { signal });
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
    this.offerToForget();
    this.recall();
  }

  // The file and its choices last as long as the tab. Compressed, most files fit in its storage.
  async keepInTab() {
    const { file, source, chosen, where, pins, place, typed, unaided, asLastTime } = this;
    epifan.session.write("upload", { name: file.name, source, chosen, where, pins, place, typed, unaided, asLastTime, overview: this.overview.on, counts: this.page.values.counts });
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
    if (!packed) return epifan.toast(`The counts of ${state.name} are kept. To change how it is read, choose it again.`);
    const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
    const content = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).blob();
    if (this.file) return;
    const { source, chosen, where, pins, place, typed = [], unaided, asLastTime } = state;
    this.file = this.stored = new File([content], state.name);
    Object.assign(this, { source, chosen, where, pins, place, typed, unaided, asLastTime });
    await this.read({ recalled: state });
  }

  take(file, source) {
    const keys = source?.keys ?? [];
    if (this.reply) this.earlier = Object.fromEntries(["file", "source", "chosen", "where", "pins", "place", "reply", "typed", "unaided", "asLastTime"].map((name) => [name, this[name]]));
    Object.assign(this, { file, source, place: null, pins: {}, reply: null, typed: [], unaided: null, asLastTime: false });
    // What was entered for other counts does not hold for these. The example is nobody's, so its entries stay.
    if (this.page.values.counts) ["population", "location", "complete", "counts_are"].forEach((name) => this.page.entered.delete(name));
    this.where = keys.filter(([name]) => name === "where").map(([, value]) => value);
    this.chosen = Object.fromEntries(keys.filter(([name]) => name !== "where"));
    this.card.reset();
    this.overview.show(false);
    return this.read({ fresh: !source });
  }

  // A file that cannot be read takes nothing with it.
  giveUp() {
    this.card.reset();
    this.page.root.classList.remove("unread");
    if (this.reply) Object.assign(this, JSON.parse(this.good));
    else Object.assign(this, this.earlier ?? { file: null });
    this.card.node.hidden = !this.file;
    if (this.file) this.read({ recalled: { overview: false } });
  }

  startAfresh() {
    epifan.remembered.setLayout(this.layout, null);
    return this.take(this.file);
  }

  async download(name) {
    const source = this.config.sources[name];
    this.card.say(`Downloading from ${source.credit}…`);
    const options = { headers: { "Content-Type": "application/json" }, body: JSON.stringify({ name }) };
    const { response, refusal } = await this.post("source", options);
    if (refusal) return this.card.say(refusal.error, true);
    this.root.querySelector(".sources").closest("details").open = false;
    return this.take(new File([await response.blob()], source.label), source);
  }

  async post(path, options) {
    const response = await fetch(`${this.page.config.root}_epifan/${path}`, { method: "POST", ...options }).catch(() => null);
    if (response?.ok) return { response };
    return { refusal: (await response?.json().catch(() => null)) ?? { error: "The server did not answer. Try again in a moment." } };
  }

  async read({ fresh, recalled } = {}) {
    const { file, card } = this;
    if (file.size > this.config.mostBytes) return card.say(`The file is over ${this.config.mostBytes / 1e6} MB. Keep only the rows and columns that you need.`, true);
    const pairs = [["filename", file.name], ...Object.entries(this.chosen), ...this.where.map((each) => ["where", each])];
    const turn = (this.turn = {});
    card.node.ariaBusy = true;
    const answer = await this.post("cases", { body: new Blob([`${JSON.stringify(pairs)}\n`, file]) });
    const reply = answer.refusal ? { question: answer.refusal } : await answer.response.json();
    if (turn !== this.turn) return;
    this.layout = reply.layout;
    if (fresh && this.takeEarlierChoices(reply)) return this.read();
    card.node.ariaBusy = false;
    card.node.hidden = false;
    if (!reply.question) this.accept(reply, recalled);
    card.show(reply, true);
    if (!reply.question) this.keepInTab();
  }

  // `reply` is the reading with no choice made. Returns whether there are now some to read the file with.
  takeEarlierChoices(reply) {
    const before = epifan.remembered.layout(reply.layout);
    const unaided = reply.choices ?? {};
    // A choice corrected what the earlier file seemed to say. Where this one says something else, it is believed.
    const stillHolds = ([name]) => !unaided[name] || unaided[name] === before.unaided?.[name];
    this.unaided = unaided;
    this.chosen = Object.fromEntries(Object.entries(before?.chosen ?? {}).filter(stillHolds));
    this.where = before?.where ?? [];
    this.asLastTime = this.where.length > 0 || Object.keys(this.chosen).length > 0;
    if (!this.asLastTime && reply.by) this.chosen.by = reply.by;
    return this.asLastTime || Boolean(reply.by);
  }

  // How a file is read, apart from what changes with each week's new rows.
  get manner() {
    return JSON.stringify([{ ...this.reply.choices, filename: "", first_date: "", strays: "" }, this.reply.where]);
  }

  get isConfirmed() {
    return Boolean(this.reply) && epifan.remembered.layout(this.layout)?.confirmed === this.manner;
  }

  // With `confirmed`, the user has agreed to this reading, and is not asked about files like it again.
  rememberLayout(confirmed) {
    // What was said of one file's dates or stray rows does not hold for next week's.
    const chosen = Object.fromEntries(Object.entries(this.chosen).filter(([name]) => !["first_date", "strays"].includes(name)));
    const unaided = Object.fromEntries(Object.keys(chosen).map((name) => [name, this.unaided?.[name]]));
    const agreed = confirmed ? this.manner : epifan.remembered.layout(this.layout)?.confirmed;
    const worthKeeping = agreed || this.where.length || Object.keys(chosen).length;
    epifan.remembered.setLayout(this.layout, worthKeeping ? { file: this.file.name, chosen, where: this.where, unaided, confirmed: agreed } : null);
    this.offerToForget();
  }

  offerToForget() {
    this.root.querySelector("[data-action=remembered]").hidden = !this.file && epifan.remembered.isEmpty();
  }

  accept(reply, recalled) {
    const counted = reply.choices.value_column + reply.choices.counts_are + reply.choices.unit;
    const sameKind = recalled || (this.reply && counted === this.counted);
    Object.assign(this, { reply, counted, good: JSON.stringify({ chosen: this.chosen, where: this.where }) });
    if (!recalled) this.rememberLayout(false);
    const readable = reply.places.filter((place) => place.values);
    const present = readable.find(({ name }) => name === this.place);
    if (!recalled) this.open(present ?? readable.reduce((a, b) => (b.values.counts.length > a.values.counts.length ? b : a)), !sameKind);
    this.overview.show(Boolean(this.chosen.by) && (recalled?.overview ?? (this.overview.on || !present)));
  }

  // The place whose counts the page shows, if they are from this file.
  get placeShown() {
    return this.reply?.places.find(({ name, values }) => name === this.place && values?.counts === this.page.shown?.values.counts);
  }

  forgotten() {
    const place = this.placeShown;
    const values = place ? this.facts.valuesOf(place) : {};
    if (place) this.page.set(values);
    // Nobody entered these, so they must not be remembered anew.
    Object.keys(values).forEach((key) => this.page.entered.delete(key));
    if (this.overview.on) this.overview.listPopulations();
    this.offerToForget();
  }

  shown() {
    const { counts } = this.page.shown.values;
    const place = this.placeShown;
    this.facts.follow(place);
    this.offerToForget();
    // What is counted can be set among the page's controls too, and the card follows.
    const { counts_are } = this.page.values;
    const isReading = this.card.node.ariaBusy === "true";
    if (place && !isReading && this.page.entered.has("counts_are") && counts_are !== this.reply.choices.counts_are) this.choose("counts_are", counts_are);
    // A link or a saved scenario has brought other counts.
    const gone = this.reply && !place && counts === this.page.values.counts;
    this.card.node.hidden = !this.file || Boolean(gone && !this.card.asking);
    if (gone) this.overview.show(false);
    else this.overview.update();
  }

  // The file's values for a place, but for those that the user has set.
  valuesOf(place) {
    const own = ["counts_are", ...(this.page.entered.has("complete") ? ["complete"] : [])];
    return { ...place.values, ...this.facts.valuesOf(place), ...Object.fromEntries(own.map((name) => [name, this.page.values[name]])) };
  }

  // A population and a pin belong to their place: they wait for it, and do not pass to another file or district.
  open(place, newKind) {
    const { page } = this;
    const pins = page.pins.all;
    if (this.place === null) this.adoptEntries(place);
    const values = { ...this.valuesOf(place), ...(newKind && { counts_are: place.values.counts_are, reported: null }) };
    if (place.name === this.place) return page.pins.replace(pins, values);
    if (this.place !== null) this.pins[this.place] = pins;
    // A new file starts at its own end.
    const restart = this.place === null ? { cutoff: "", held_back: 0 } : {};
    const own = Object.hasOwn(this.pins, place.name) ? this.pins[place.name] : [];
    this.place = place.name;
    ["population", "location"].forEach((name) => page.entered.delete(name));
    page.pins.replace(own, { ...values, ...restart });
    if (pins.length && !own.length) epifan.toast("The pin belonged to the other counts, so it is off.");
  }

  // What was entered before the file could be read fills a gap in it, if it has one place.
  adoptEntries(place) {
    for (const [key, { inFile }] of Object.entries(epifan.PlaceFacts.FACTS)) {
      const value = this.page.entered.has(key) && this.page.values[key];
      if (value && !this.chosen.by && !inFile(place, this.source)) this.facts.type(key, place.name, value);
    }
  }

  visit(place) {
    this.open(place);
    this.overview.show(false);
    this.card.show(this.reply, false);
    this.keepInTab();
    scrollTo(0, 0);
  }

  choose(name, value) {
    // What was said of one sheet, encoding or column need not hold for another.
    if (name === "sheet" || name === "encoding") Object.assign(this, { chosen: name === "encoding" && this.chosen.sheet ? { sheet: this.chosen.sheet } : {}, where: [] });
    if (name === "value_column") {
      delete this.chosen.cumulative;
      delete this.chosen.counts_are;
      delete this.chosen.unit;
      this.chosen.count_rows = String(value === "");
    }
    this.chosen[name] = value;
    this.read();
  }

  // With no value, every one of them side by side.
  filter(column, value) {
    const place = column === this.chosen.by && this.reply?.places.find(({ name, values }) => name === value && values);
    if (place) return this.visit(place);
    this.where = this.where.filter((each) => !each.startsWith(`${column}=`));
    if (value === null) this.chosen.by = column;
    else this.where.push(`${column}=${value}`);
    if (value !== null && column === this.chosen.by) delete this.chosen.by;
    this.overview.on = value === null || this.overview.on;
    return this.read();
  }
};

epifan.onMount.push((page) => {
  if (page.config.upload) page.upload = new epifan.Upload(page, page.root.querySelector(".upload"));
});
epifan.actions.anywhere.upload = (page) => page.upload.picker.click();
epifan.actions.anywhere.source = (page, button) => page.upload.download(button.dataset.source);
