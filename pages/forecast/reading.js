// The card that shows how a file is read: one sentence, the series, the first rows, and each guess. It stays open
// until the user has agreed to that reading of a file with these columns.

epifan.ReadingCard = class {
  constructor(upload) {
    const { element } = epifan;
    Object.assign(this, { upload, sentence: element("summary"), body: element("div", { ariaLive: "polite" }) });
    this.node = element("details", { className: "understood card", hidden: true }, this.sentence, this.body);
    upload.page.root.querySelector(".lead").prepend(this.node);
    this.reset();
  }

  reset() {
    Object.assign(this, { last: {}, asked: {}, first: true });
  }

  say(text, failed) {
    Object.assign(this.node, { hidden: false, open: false });
    this.sentence.replaceChildren(epifan.element("span", { className: failed ? "error" : "" }, text));
    this.body.replaceChildren();
  }

  show(reply, announce) {
    const { element } = epifan;
    const { upload, node } = this;
    const { question } = reply;
    this.asking = Boolean(question);
    this.last = { ...this.last, ...reply, offered: { ...this.last.offered, ...reply.offered } };
    if (question?.options?.length && question.key !== "where") this.asked[question.key] = question.options;
    upload.page.root.classList.toggle("unread", this.asking);
    const about = question || upload.overview.on ? reply : (reply.places.find(({ name }) => name === upload.place) ?? reply);
    this.sentence.replaceChildren(question ? `${upload.file.name}: not read yet` : about.sentence, element("small", {}, question ? "" : this.provenance()));
    const notes = [...(upload.source ? [`Data: ${upload.source.credit}.`] : []), ...(about.notes ?? [])].map((note) => element("p", {}, note));
    if (upload.asLastTime) notes.push(element("p", {}, "Read with your choices for the last file like it. ", element("button", { onclick: () => upload.startAfresh() }, "Start afresh")));
    const focused = node.contains(document.activeElement) && document.activeElement.ariaLabel;
    const done = question ? [element("button", { onclick: () => upload.giveUp() }, "Back to the earlier counts")] : [element("button", { className: "done", onclick: () => this.approve() }, "Looks right")];
    this.body.replaceChildren(
      ...(question ? [element("p", { className: question.options ? "hint" : "error" }, question.error)] : []),
      element("div", { className: "rows-read" }, ...this.series(question ? null : about), ...this.guesses(question ? {} : about), ...this.preview(), ...notes),
      element("div", { className: "guesses" }, ...this.filters(question), ...this.choices(question), ...done),
    );
    [...node.querySelectorAll("select, input")].find((field) => field.ariaLabel === focused)?.focus();
    node.hidden = false;
    if (!question && !(announce && this.first)) return;
    Object.assign(this, { first: false });
    node.open = Boolean(question) || !(upload.source || upload.isConfirmed);
    node.scrollIntoView({ block: "nearest" });
  }

  provenance() {
    const { file, asLastTime } = this.upload;
    return asLastTime ? `${file.name}, with remembered choices` : file.name;
  }

  // `about` is the reply, or one of its places.
  series(about) {
    if (!about?.drawing) return [];
    const { element } = epifan;
    const { path, caption, first, last } = about.drawing;
    const picture = epifan.shape("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": true });
    picture.append(epifan.shape("path", { d: path }));
    const labels = [first, caption, last].map((text) => element("span", {}, text));
    return [element("div", { className: "as-read" }, picture, element("p", {}, ...labels))];
  }

  guesses({ guesses = [] }) {
    const { element } = epifan;
    if (!guesses.length) return [];
    return [element("p", { className: "guessed" }, element("strong", {}, "Guessed: "), guesses.map((guess) => guess.sentence).join(" "))];
  }

  // A guessed unit is warned of until the user has agreed to it.
  approve() {
    const { upload } = this;
    this.node.open = false;
    this.sentence.focus();
    upload.rememberLayout(true);
    if (this.isRate() && !upload.chosen.unit) upload.choose("unit", this.last.choices.unit);
  }

  isRate() {
    const unit = this.upload.chosen.unit ?? this.last.choices?.unit ?? "count";
    return unit !== "count";
  }

  preview() {
    const { element } = epifan;
    const { columns, rows, more } = this.last.preview ?? {};
    if (!columns) return [];
    const marked = (place) => ({ className: columns[place][1] ? "marked" : "" });
    const head = element("tr", {}, ...columns.map(([name, role], place) => element("th", { scope: "col", ...marked(place) }, element("small", {}, role), name)));
    const body = rows.map((row) => element("tr", {}, ...row.map((cell, place) => element("td", marked(place), cell))));
    const table = element("table", {}, element("thead", {}, head), element("tbody", {}, ...body));
    return [element("div", { className: "cells", tabIndex: 0 }, table), ...(more ? [element("p", {}, `And ${more} more column${more > 1 ? "s" : ""}.`)] : [])];
  }

  choices(question) {
    const { upload, last } = this;
    const { choices = {}, offered } = last;
    return Object.entries(upload.config.choices).flatMap(([name, { label, options, text }]) => {
      const asked = name === question?.key && question.options;
      let value = asked ? null : (upload.chosen[name] ?? choices[name]);
      if (text === "date") {
        const isNeeded = name === question?.key || name in upload.chosen || (last.choices && !value);
        return isNeeded ? [this.dateField(label, value, (picked) => upload.choose(name, picked))] : [];
      }
      let listed = options.length ? options : (offered[name]?.length ? offered[name] : (this.asked[name] ?? [])).map((each) => [each, each]);
      if (asked && options.length) listed = options.filter(([each]) => asked.includes(each));
      if (name === "value_column" && (listed.length || last.choices)) {
        listed = [...listed, ["", "Each row is one case"]];
        if (choices.count_rows === "true" && !upload.chosen.value_column) value = "";
      }
      const gathered = name === "week_system" && choices.period === "weekly" && upload.chosen.period === "weekly";
      const relevant = asked || name in upload.chosen || value || gathered || name === "value_column" || (name === "encoding" && question);
      if (!relevant || !listed.length || (name === "sheet" && listed.length < 2)) return [];
      return [this.select(label, listed, value, (picked) => upload.choose(name, picked), asked)];
    });
  }

  filters(question) {
    const { upload, last } = this;
    const groups = { ...last.offered.where };
    const asked = question?.key === "where" && question.options?.[0].split("=")[0];
    if (asked) groups[asked] = question.options.map((each) => each.slice(asked.length + 1));
    const each = "\0each";
    return Object.entries(groups).map(([column, values]) => {
      let value = [...upload.where, ...(last.where ?? [])].find((one) => one.startsWith(`${column}=`))?.slice(column.length + 1) ?? "*";
      if (column === upload.chosen.by) value = upload.overview.on ? each : upload.place;
      const listed = [[each, "Each, side by side"], ...values.filter((one) => one !== "*").map((one) => [one, one || "(blank)"])];
      const canBeAdded = column === asked ? values.includes("*") : !this.isRate();
      if (canBeAdded) listed.push(["*", "All, added up"]);
      return this.select(column, listed, column === asked ? null : value, (picked) => upload.filter(column, picked === each ? null : picked), column === asked);
    });
  }

  select(label, options, value, onPick, asked) {
    const { element } = epifan;
    const items = options.map(([each, text]) => element("option", { value: each, selected: each === value }, text));
    if (!options.some(([each]) => each === value)) items.unshift(element("option", { selected: true, disabled: true }, "Choose…"));
    const select = element("select", { ariaLabel: label, className: asked ? "open" : "", onchange: () => onPick(select.value) }, ...items);
    return element("label", {}, element("span", {}, label), select);
  }

  dateField(label, value, onPick) {
    const field = epifan.element("input", { type: "date", ariaLabel: label, value: value ?? "", onblur: () => field.value !== (value ?? "") && onPick(field.value) });
    return epifan.element("label", {}, epifan.element("span", {}, label), field);
  }
};
