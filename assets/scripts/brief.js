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

  epifan.showBrief = async (page, { cards, assumptions, compared, caveats, code }) => {
    epifan.theme.suspend(true);
    const figures = [];
    for (const name of cards) figures.push(...(await card(page, name)));
    const close = () => {
      brief.remove();
      epifan.theme.suspend(false);
      document.querySelector(".top .tools summary").focus();
    };
    const print = element("button", { onclick: () => window.print() }, "Print, or save as PDF");
    const tiles = [...page.root.querySelectorAll(".tile:has(strong)")].map(copyOf);
    const { link } = page;
    const made = new Date().toLocaleDateString("en-GB", { day: "numeric", month: "long", year: "numeric" });
    const written = link.length > 3200 ? `${link.slice(0, 900)}… (too long to print, but whole in the PDF's link)` : link;
    const brief = element(
      "main",
      { id: "brief" },
      element("div", { className: "bar" }, print, element("button", { onclick: close }, "Back to the page")),
      element("p", { className: "made" }, `Epifan brief, ${made}${page.shown.next ? ". A rough result: the full run was cancelled." : ""}`),
      element("h1", {}, [page.shown.display.subject, page.root.querySelector("h1").textContent].filter(Boolean).join(": ")),
      copyOf(page.root.querySelector(".warnings")),
      element("p", { className: "said" }, page.shown.display.answer),
      element("div", { className: "numbers" }, ...tiles),
      element("p", { className: "settings" }, compared),
      element("div", { className: "cards" }, ...figures),
      section(
        "Assumptions",
        element("ul", { className: "assumed" }, ...assumptions.map(([name, value]) => element("li", {}, `${name}: `, element("b", {}, value)))),
      ),
      section("Caveats", element("ul", {}, ...caveats.map((text) => element("li", {}, text)))),
      section(
        "To reproduce this",
        element("div", { className: "link" }, element("a", { href: link }, written), ...(code ? [element("img", { src: code, alt: "QR code of the link" })] : [])),
      ),
    );
    document.body.append(brief);
    scrollTo(0, 0);
    print.focus();
  };

  epifan.showCode = (code) => {
    const local = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
    const advice = local
      ? "This address works only on this computer. For a class, start Epifan with --host 0.0.0.0 and open it by this computer's network address."
      : "Scan it to open this scenario.";
    const dialog = element(
      "dialog",
      { className: "code", ariaLabel: "QR code", onclose: () => dialog.remove() },
      ...(code ? [element("img", { src: code, alt: "QR code of the link" })] : []),
      element("p", {}, code ? advice : "This link is too long for a QR code. Unpin, or use Copy link."),
      element("button", { onclick: () => dialog.close() }, "Close"),
    );
    document.body.appendChild(dialog).showModal();
  };
})();
