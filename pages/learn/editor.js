// Make an exercise: its title and steps, and its link and file. The draft stays in this browser until it is cleared.

(() => {
  const { element, complain } = epifan;
  const BLANK = { format: "epifan-exercise", version: 1, title: "", learnt: "", steps: [] };
  const MOST_STEPS = 12;

  const checked = async (body) => (await epifan.post("exercise/check", body)).json();
  const linkOf = (code) => `${location.origin}${epifan.root}learn?exercise=${code}`;

  class Editor {
    constructor(page, measures) {
      this.draft = epifan.lasting.read("exercise") ?? structuredClone(BLANK);
      Object.assign(this, { list: element("ol"), ways: element("div", { className: "ways-out" }), said: element("p", { role: "status" }) });
      const form = new epifan.StepForm(page, measures, (step) => this.add(step));
      const about = element("p", { className: "about" }, "A step starts from this page as it stands. To start one elsewhere, close this, set up any page and come back: your draft is kept.");
      this.whole = element("section", {});
      epifan.showDialog("editor", "Make an exercise", element("h2", {}, "Make an exercise"), about, element("div", { className: "halves" }, form.node, this.whole));
      this.show();
    }

    add(step) {
      if (this.draft.steps.length === MOST_STEPS) throw new Error(`${MOST_STEPS} steps are the most. Remove one, or start another exercise.`);
      this.change(() => this.draft.steps.push(step));
      this.ways.scrollIntoView({ block: "nearest" });
    }

    // With `undoAs`, what it replaces is offered back.
    change(make, undoAs) {
      const before = structuredClone(this.draft);
      make();
      this.save();
      this.show();
      if (undoAs) this.said.replaceChildren(undoAs, element("button", { onclick: () => this.change(() => (this.draft = before)) }, "Undo"));
    }

    save() {
      if (!epifan.lasting.write("exercise", this.draft)) this.said.textContent = "This browser will not keep the draft. Save it as a file before you close this.";
    }

    text(label, owner, name, longest) {
      return epifan.StepForm.text(label, owner[name], longest, (value) => ((owner[name] = value), this.save()));
    }

    show() {
      const { draft } = this;
      this.said.replaceChildren();
      this.list.replaceChildren(...draft.steps.map((step, place) => this.item(step, place)));
      const clear = element("button", { onclick: () => this.change(() => (this.draft = structuredClone(BLANK)), "The draft is cleared.") }, "Start a new one");
      this.ways.replaceChildren(...Object.entries(this.waysOut()).map(([label, act]) => element("button", { onclick: () => this.finished().then(act).catch((error) => (this.said.textContent = error.message)).finally(() => this.said.scrollIntoView({ block: "nearest" })) }, label)), clear);
      const rest = draft.steps.length ? [this.list, this.text("What was learnt, shown at the end (optional)", draft, "learnt", 1500), this.ways] : [element("p", { className: "about" }, "It has no steps yet. Once it has one, you get its link here.")];
      this.whole.replaceChildren(element("h3", {}, "Your exercise"), this.text("Title", draft, "title", 120), ...rest, this.said);
    }

    item(step, place) {
      const { steps } = this.draft;
      const up = element("button", { disabled: !place, onclick: () => this.change(() => steps.splice(place - 1, 0, ...steps.splice(place, 1))) }, "Move up");
      const remove = element("button", { onclick: () => this.change(() => steps.splice(place, 1), `Step ${place + 1} is removed.`) }, "Remove");
      const texts = epifan.StepForm.TEXTS.map(([name, label]) => this.text(label, step, name, 1500));
      const summary = element("summary", {}, step.question);
      const about = element("p", { className: "about" }, `From the ${step.view} page. For another change or chart, remove it and add a new step.`);
      return element("li", { oninput: () => (summary.textContent = step.question) }, element("details", {}, summary, ...texts, about, up, remove));
    }

    finished() {
      return checked(JSON.stringify({ ...this.draft, title: this.draft.title.trim() || "An exercise" }));
    }

    waysOut() {
      const shared = async (code) => (await epifan.post("code", linkOf(code))).json();
      return {
        "Copy link": async ({ code }) => {
          const { link, command } = await shared(code);
          const field = element("input", { type: "text", readOnly: true, value: link, ariaLabel: "The exercise's link" });
          this.said.replaceChildren(field);
          await epifan.copy(link);
          this.said.prepend(command ? `Link copied. It opens only on this computer. For students on your network, stop Epifan in the terminal where it runs and start it with “${command}”. Those with an Epifan of their own can open the file, under Learn ▸ Lessons.` : "Link copied.");
        },
        "QR code": async ({ code }) => epifan.showCode(await shared(code)),
        "Save file": ({ exercise }) => {
          const { format, version, title, steps, ...rest } = exercise;
          epifan.saveFile(new Blob([JSON.stringify({ format, version, title, ...rest, steps }, null, 2)], { type: "application/json" }), `${epifan.safeName(title) || "epifan"}.exercise.json`);
        },
        "Try it as a student": ({ code }) => window.open(linkOf(code)) ?? location.assign(linkOf(code)),
      };
    }
  }

  async function edit(page) {
    if (!page || page.config.lesson) return location.assign(`${epifan.root}${page?.config.view ?? "spread"}#exercise`);
    await page.answered;
    if (!page.shown) throw new Error("This page has no result yet. Try again in a moment.");
    return new Editor(page, await (await epifan.post(`exercise/measures/${page.config.view}`)).json());
  }

  epifan.actions.anywhere.exercise = (page) => edit(page).catch(complain);
  epifan.onMount.push((page) => location.hash === "#exercise" && epifan.actions.anywhere.exercise(page));

  epifan.actions.openers.push(async (file) => {
    // Without its zeros, UTF-16 reads as plain text too.
    const start = file.slice(0, 200001);
    if (!(await start.text()).replaceAll("\0", "").includes('"epifan-exercise"')) return false;
    const { code, exercise } = await checked(start);
    const asDraft = () => {
      const replaced = epifan.lasting.read("exercise")?.steps.length;
      if (replaced && !confirm("This takes the place of the draft that you have. Go on?")) return;
      epifan.lasting.write("exercise", { ...BLANK, ...exercise });
      dialog.close();
      epifan.actions.anywhere.exercise(epifan.page);
    };
    const buttons = [element("button", { className: "primary", onclick: () => location.assign(linkOf(code)) }, "Start it"), element("button", { onclick: asDraft }, "Edit it")];
    const dialog = epifan.showDialog("opened", "An exercise", element("h2", {}, exercise.title), element("p", {}, `An exercise of ${exercise.steps.length} step${exercise.steps.length > 1 ? "s" : ""}.`), ...buttons);
    return true;
  });
})();
