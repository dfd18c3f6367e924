// A one- or two-page brief of what the page shows, ready to print; and the QR code of the link.

(() => {
  const { element } = epifan;

  const copyOf = (node) => {
    const copy = node.cloneNode(true);
    copy.querySelectorAll("button").forEach((button) => button.remove());
    [copy, ...copy.querySelectorAll("*")].forEach((each) => ["tabindex", "data-table"].forEach((name) => each.removeAttribute(name)));
    return copy;
  };

  const section = (title, ...children) => element("section", {}, element("h2", {}, title), ...children);

  async function card(page, name) {
    const slot = page.charts.slots.find((each) => each.node.dataset.chart === name);
    if (!slot) {
      const table = page.root.querySelector(`[data-table=${name}]:not([hidden])`);
      return table ? [copyOf(table)] : [];
    }
    if (!slot.chart) return [];
    const { title, summary } = slot.chart;
    const { picture, key } = await page.charts.picture(slot);
    const image = element("img", { src: picture, alt: `${title}. ${summary}` });
    const caption = element("figcaption", { className: "summary" }, summary.replace(/Click a cell[^.]*\. ?/, ""));
    return [element("figure", { className: "card" }, element("h2", { className: "title" }, title), key, image, caption)];
  }

  const HEADINGS = { outbreak: "The options compared", plan: "The lightest plan", forecast: "The forecast" };

  // Each of the three pages leaves its digest, with what it was about, for the briefs of the others.
  epifan.onMount.push((page) => {
    page.root.addEventListener("epifan-shown", () => {
      const { display, values, next } = page.shown;
      if (!display.digest || !page.config.remembered) return;
      const about = { situation: page.situation.identity, past: Boolean(values.past), place: values.place, counts: Boolean(values.counts) };
      const isRough = next && values.model !== "pooled"; // that method's draft already has the forecast's numbers
      epifan.session.write(`digest-${page.config.view}`, isRough ? null : { ...display.digest, ...about });
    });
  });

  function digestsFor(page) {
    const [outbreak, plan, forecast] = Object.keys(HEADINGS).map((view) => epifan.session.read(`digest-${view}`));
    const { view } = page.config;
    const continued = (outbreak?.past || outbreak?.counts) && forecast?.counts && forecast.place === outbreak.place;
    const situation = view === "forecast" ? continued && outbreak.situation : page.situation.identity;
    const same = (digest) => page.shown.display.digest && digest?.situation === situation && digest;
    return { outbreak: same(outbreak), plan: same(plan), forecast: continued && same(outbreak) && forecast, [view]: page.shown.display.digest };
  }

  const tableOf = (table) => {
    if (!table) return [];
    const node = element("figure", { className: "table card options" }, element("h2", { className: "title" }), element("div", { className: "cells" }), element("figcaption", { className: "summary" }));
    epifan.showTable(node, table);
    return [node];
  };

  // Typed on the brief itself, and kept with the scenario where it has such a key.
  function writable(page, tag, key, placeholder, className = "") {
    const node = element(tag, { className: `${className} writable`, contentEditable: "plaintext-only", role: "textbox", ariaLabel: placeholder }, page.values[key] ?? "");
    node.dataset.placeholder = placeholder;
    const longest = key === "notes" ? 2000 : 60;
    node.onblur = () => {
      const text = node.textContent.replace(/\s+/g, " ").trim();
      if (text.length > longest) epifan.toast(`This is printed, but only up to ${longest} characters can be kept with the scenario.`);
      else if (key in page.config.defaults && text !== page.values[key]) page.set({ [key]: text });
    };
    return node;
  }

  epifan.showBrief = async (page, { cards, assumptions, compared, caveats, code, link }) => {
    epifan.theme.suspend(true);
    const figures = [];
    for (const name of cards) if (figures.length < 4) figures.push(...(await card(page, name)));
    const close = () => {
      brief.remove();
      epifan.theme.suspend(false);
      document.querySelector(".top .tools summary").focus();
    };
    const { display, next } = page.shown;
    const print = element("button", { onclick: () => window.print() }, "Print, or save as PDF");
    const made = new Date().toLocaleDateString("en-GB", { day: "numeric", month: "long", year: "numeric" });
    const question = page.root.querySelector("h1").textContent;
    const { [page.config.view]: own, ...others } = digestsFor(page);
    const title = writable(page, "span", "title", "Title");
    title.textContent ||= question;
    const list = (texts, className = "") => element("ul", { className }, ...texts.map((text) => element("li", {}, text)));
    const named = display.names.length > 1 ? `${display.names.at(-1)}: ` : "";
    const brief = element(
      "main",
      { id: "brief" },
      element("div", { className: "bar" }, print, element("button", { onclick: close }, "Back to the page")),
      element("h1", {}, title),
      element("p", { className: "made" }, writable(page, "b", "place", "Place"), ` ${made}${next ? ". A rough result: the full run was cancelled." : ""}`),
      writable(page, "p", "notes", "Your notes", "notes"),
      copyOf(page.root.querySelector(".warnings")),
      element("p", { className: "said" }, own?.sentence || display.answer),
      ...(own?.table ? tableOf(own.table) : [element("div", { className: "numbers" }, ...[...page.root.querySelectorAll(".tile:has(strong)")].map(copyOf))]),
      element("p", { className: "settings" }, compared),
      ...(own?.table && own.sentence ? [section("When, and how badly", element("p", {}, named + display.answer))] : []),
      element("div", { className: "cards" }, ...figures.slice(0, 2)),
      ...Object.entries(others).flatMap(([view, digest]) => (digest ? [section(HEADINGS[view], element("p", {}, digest.sentence), ...tableOf(digest.table))] : [])),
      section("Assumptions", list(assumptions, own && page.config.situation.length ? "" : "assumed")),
      element("div", { className: "cards" }, ...figures.slice(2)),
      element(
        "div",
        { className: "last" },
        section("Caveats", list(caveats), element("p", {}, "Made with Epifan. ", element("a", { href: link }, link.length < 160 ? link : "Open this scenario"))),
        ...(code ? [element("img", { src: code, alt: "QR code of the link" })] : []),
      ),
    );
    document.body.append(brief);
    scrollTo(0, 0);
    print.focus();
  };

  epifan.showCode = ({ code, advice, command }) => {
    const picture = code ? [element("img", { src: code, alt: "QR code of the link" })] : [];
    epifan.showDialog("code", "QR code", ...picture, element("p", {}, advice), ...(command ? [element("pre", {}, command)] : []));
  };
})();
