// Puts a page's sentence, tiles, hints, facts and tables in place.

epifan.showText = (root, { display, pinned }) => {
  const { element, setText } = epifan;
  const lines = ({ label, value, detail }) => [
    element("span", { className: "label" }, label),
    element("strong", { className: value.length > 11 ? "long" : "" }, value),
    element("small", {}, detail),
  ];
  setText(root.querySelector(".answer"), display.answer);
  root.querySelector(".lead .warnings").replaceChildren(
    ...display.warnings.map((text) => element("li", {}, text)),
    ...display.offers.map(([text, label, values]) => element("li", {}, text, element("button", { onclick: () => epifan.page.set(values) }, label))),
  );
  epifan.page.title ??= document.title;
  document.title = [display.subject, epifan.page.title].filter(Boolean).join(" · ");
  root.querySelector(".figures").replaceChildren(...display.tiles.map((tile) => element("div", { className: "tile" }, ...lines(tile))));
  const comparison = root.querySelector(".comparison");
  const invitation = [element("span", { className: "label" }, "Compare"), element("small", {}, `${root.querySelector(".kept") ? "Keep" : "Pin"} this scenario, then change it.`)];
  setText(root.querySelector(".settings"), pinned);
  root.querySelector(".settings").classList.toggle("careful", pinned.startsWith("Careful"));
  const unify = ({ pins, values } = epifan.page) => pins.replace(pins.within(values, true), { compare: "options" }, "All are now in the present situation.");
  if (pinned.startsWith("Careful")) root.querySelector(".settings").replaceChildren(pinned, element("button", { onclick: () => unify() }, "Use the present ones for all"));
  comparison.querySelector(".text").replaceChildren(...(display.comparison ? lines(display.comparison) : invitation));
  const links = display.links.map(([label, path]) => element("a", { href: epifan.page.config.root + path }, `${label} →`));
  root.querySelector(".links").replaceChildren(...links);
  for (const hint of root.querySelectorAll("[data-hint]")) setText(hint, display.hints[hint.dataset.hint] ?? "");
  root.querySelector(".facts").replaceChildren(...display.facts.flatMap(([name, text]) => [element("dt", {}, name), element("dd", {}, text)]));
  for (const node of root.querySelectorAll("[data-table]")) epifan.showTable(node, display.tables[node.dataset.table]);
  // The method's text fills the last row, whether or not a card stands beside it.
  const cards = [...root.querySelectorAll(":is(.page, .live) > figure.card:not([hidden])")];
  const halves = cards.length - 1 - cards.findLastIndex((card) => card.classList.contains("wide"));
  root.querySelector(".method").classList.toggle("wide", halves % 2 === 0);
};

epifan.showTable = (node, table) => {
  const { element, setText } = epifan;
  node.hidden = !table;
  if (!table) return;
  const cell = (text, scope) => {
    const [first, ...rest] = text.split("\n");
    return element(...(scope && text ? ["th", { scope }] : ["td", {}]), first, ...rest.map((line) => element("small", {}, line)));
  };
  const head = element("tr", {}, ...table.columns.map((text) => cell(text, "col")));
  const rows = table.rows.map((row, index) => element("tr", { className: index < table.shaded ? "shaded" : "" }, ...row.map((text, place) => cell(text, place || row.length < 2 ? "" : "row"))));
  setText(node.querySelector(".title"), table.title);
  setText(node.querySelector(".summary"), table.summary);
  node.querySelector(".cells").replaceChildren(element("table", {}, ...(table.columns.length ? [element("thead", {}, head)] : []), element("tbody", {}, ...rows)));
};
