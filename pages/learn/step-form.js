// The form that makes one step of an exercise from the page behind it, and shows the engine's answer as it is filled in.

epifan.StepForm = class {
  static TEXTS = [
    ["text", "What students read first (optional)"],
    ["question", "The question"],
    ["why", "The explanation, shown with the answer (optional)"],
  ];

  static MOST_CONTROLS = 8;

  static text(label, value, maxLength, store) {
    const field = epifan.element(maxLength > 200 ? "textarea" : "input", { value: value ?? "", maxLength, oninput: () => store(field.value) });
    field.setAttribute(...(maxLength > 200 ? ["rows", 2] : ["type", "text"]));
    return epifan.element("label", {}, label, field);
  }

  static select(ariaLabel, options) {
    return epifan.element("select", { ariaLabel }, ...options.map(([value, text]) => epifan.element("option", { value }, text)));
  }

  constructor(page, measures, onStep) {
    const [{ element }, { select, text, TEXTS }, { keys }] = [epifan, epifan.StepForm, page.config];
    const headingOf = (name) => page.controls.controls[name].node.closest(".group")?.querySelector("h2, summary").textContent;
    const names = Object.keys(page.controls.controls).filter((name) => !page.controls.controls[name].node.hidden && !keys[name].text && headingOf(name) !== "Advanced");
    Object.assign(this, { page, measures, keys, texts: epifan.lasting.read("exercise-texts") ?? {} });
    this.key = select("The control that changes", page.pins.all.length ? [["", `From the ${page.pins.list ? "first kept" : "pinned"} scenario to the present one`]] : []);
    for (const label of new Set(names.map(headingOf))) {
      const own = names.filter((name) => headingOf(name) === label && (!keys[name].columns || (page.values[name] && !keys[name].fewest)));
      if (own.length) this.key.append(element("optgroup", { label }, ...own.map((value) => element("option", { value }, keys[value].columns ? `Adding “${this.rowNames(value)}”` : keys[value].label))));
    }
    const likely = [...[...page.entered].reverse(), "r0", "volatility", ...names.filter((name) => keys[name].slider)].find((name) => [...this.key.options].some(({ value }) => value === name));
    if (!page.pins.all.length && likely) this.key.value = likely;
    this.measure = select("What students predict", measures);
    this.chart = select("The chart", page.charts.slots.filter(({ chart, node }) => chart && node.matches(".chart")).map(({ chart, node }) => [node.dataset.chart, chart.title]));
    this.boxes = names.map((name) => element("input", { type: "checkbox", value: name, onchange: () => this.countControls() }));
    Object.assign(this, { target: element("span", { className: "target" }), answer: element("p", { className: "verdict", role: "status" }), allowed: element("summary") });
    const fields = TEXTS.map(([name, label]) => text(label, this.texts[name], 1500, (value) => epifan.lasting.write("exercise-texts", Object.assign(this.texts, { [name]: value }))));
    this.question = fields[1].querySelector("textarea");
    const add = async () => {
      const step = await this.ask();
      if (!step) return;
      try {
        onStep(step);
        epifan.lasting.write("exercise-texts", (this.texts = {}));
        fields.forEach((field) => (field.querySelector("textarea").value = ""));
        this.answer.textContent = "Added. Choose another change for a further step.";
      } catch (error) {
        this.answer.textContent = error.message;
      }
    };
    this.node = element(
      "section",
      {},
      element("h3", {}, "A new step"),
      element("div", { className: "change" }, element("label", {}, "The change", this.key), this.target),
      element("p", { className: "about" }, `To change several things at once: close this, press ${page.pins.list ? "Keep" : "Pin"}, change them and come back.`),
      element("label", {}, "Students predict whether this falls, stays about the same or rises", this.measure),
      element("label", {}, "They see the chart", this.chart),
      element("details", { className: "allowed" }, this.allowed, element("div", {}, ...this.boxes.map((box) => element("label", {}, box, keys[box.value].label)))),
      ...fields,
      this.answer,
      element("button", { className: "primary", onclick: add }, "Add this step"),
    );
    this.key.onchange = () => this.chooseKey();
    this.measure.onchange = () => (this.chooseChart(), this.ask());
    this.chart.onchange = () => this.ask();
    this.chooseChart();
    this.chooseKey();
  }

  rowNames(name) {
    return this.page.controls.controls[name].rows.rows.map(([first]) => first || this.keys[name].noun).join(", ");
  }

  // The page's values before the change, the move of its controls, and both in words.
  change() {
    const [name, { values, display, pinned }] = [this.key.value, this.page.shown];
    if (!name) {
      const before = display.names.at(-1 - this.page.pins.all.length);
      return [values, {}, before ? `“${before}” gives way to “${display.names.at(-1)}”.` : pinned.replace("Pinned → now: ", "").replaceAll(" → ", " changes to ")];
    }
    if (this.keys[name].columns) return [{ ...values, [name]: "" }, { [name]: values[name] }, `“${this.rowNames(name)}” is added.`];
    const to = this.keys[name].options.find(([option]) => String(option) === this.to.value)?.[0] ?? epifan.fromShown(this.to.value, this.keys[name]);
    return [values, { [name]: to }, `“${this.keys[name].label}” goes from ${this.shown(name, values[name])} to ${this.shown(name, to)}.`];
  }

  chooseChart() {
    const [, , best] = this.measures[this.measure.selectedIndex];
    if ([...this.chart.options].some(({ value }) => value === best)) this.chart.value = best;
  }

  countControls() {
    const chosen = this.boxes.filter((box) => box.checked);
    this.boxes.forEach((box) => (box.disabled = !box.checked && chosen.length === epifan.StepForm.MOST_CONTROLS));
    this.allowed.textContent = `They may move: ${chosen.map(({ value }) => this.keys[value].label).join(", ") || "nothing"}`;
  }

  shown(name, value) {
    const { options, percent, unit } = this.keys[name];
    return options.find(([option]) => option === value)?.[1] ?? `${epifan.fieldText(value, percent) || "not set"}${unit === "%" ? unit : ` ${unit}`}`.trim();
  }

  chooseKey() {
    const name = this.key.value;
    for (const box of this.boxes) box.checked = box.value === name || (box.checked && box.value !== this.lastKey);
    this.lastKey = name;
    this.countControls();
    this.target.replaceChildren();
    if (name && !this.keys[name].columns) {
      const [{ options, percent, unit, limits, slider }, now] = [this.keys[name], this.page.values[name]];
      const [, highest] = slider ?? limits ?? [];
      const offered = typeof now !== "number" ? "" : now && 2 * now <= highest ? 2 * now : (now || highest) / 2;
      this.to = options.length ? epifan.StepForm.select("Its new value", options.filter(([option]) => option !== now)) : epifan.element("input", { type: "text", inputMode: "decimal", ariaLabel: "Its new value", value: epifan.fieldText(offered && +offered.toPrecision(2), percent) });
      this.to.onchange = () => this.ask();
      this.target.append(`from ${this.shown(name, now)} to`, this.to, unit);
    }
    this.ask();
  }

  // Resolves to the step, or to nothing if it is refused or overtaken.
  async ask() {
    const [{ page, texts }, [values, move, change]] = [this, this.change()];
    this.question.placeholder = `${change} What happens to ${this.measures[this.measure.selectedIndex][1]}?`;
    const controls = this.boxes.filter((box) => box.checked).map(({ value }) => value);
    const step = { ...texts, question: texts.question?.trim() || this.question.placeholder, chart: this.chart.value, measure: this.measure.value, controls };
    const asking = (this.asking = epifan.post(`exercise/step/${page.config.view}`, JSON.stringify({ values, move, step })));
    this.answer.textContent = "Working out the answer…";
    const reply = await asking.then((response) => response.json(), (error) => ({ error: error.message }));
    if (asking !== this.asking) return null;
    this.answer.textContent = reply.error ?? `The answer: ${reply.verdict}`;
    this.answer.classList.toggle("error", Boolean(reply.error));
    return reply.step;
  }
};
