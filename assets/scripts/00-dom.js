// Small helpers. Text always goes in as text, never as markup.

epifan.element = (tag, properties = {}, ...children) => {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
};

epifan.setText = (node, text) => {
  if (node.textContent !== text) node.textContent = text;
};

// A passing message, with an optional [label, action] button. With `stay`, it lasts until the next one.
epifan.toast = (text, { button, stay = false } = {}) => {
  const toast = document.getElementById("toast");
  clearTimeout(toast.timer);
  toast.replaceChildren();
  if (!text) return;
  toast.append(epifan.element("span", {}, text));
  if (button || stay) {
    const [label, action] = button ?? ["Close", () => {}];
    toast.append(epifan.element("button", { onclick: () => (epifan.toast(""), action()) }, label));
  }
  if (!stay) toast.timer = setTimeout(() => toast.replaceChildren(), button ? 8000 : 3000);
};

epifan.download = (address, name) => epifan.element("a", { href: address, download: name }).click();

// Shares are shown as percentages. Twelve digits undo the rounding of the multiplication.
epifan.toShown = (value, percent) => (percent && typeof value === "number" ? +(value * 100).toPrecision(12) : value);

// What is not a plain number stays text, for the server to refuse in words.
epifan.fromShown = (shown, percent) => {
  const text = String(shown).trim().replace("−", "-").replace(percent ? /\s*%$/ : "", "");
  if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) || !Number.isFinite(+text)) return text;
  return percent ? +(text / 100).toPrecision(12) : +text;
};
