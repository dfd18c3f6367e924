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
    for (const [label, action] of [...(button ? [button] : []), ...(stay ? [["Close", () => {}]] : [])]) {
      toast.append(epifan.element("button", { onclick: () => (epifan.toast(""), action()) }, label));
    }
  }
  if (!stay) toast.timer = setTimeout(() => toast.replaceChildren(), button ? 8000 : 3000);
};

epifan.download = (address, name) => epifan.element("a", { href: address, download: name }).click();

// Storage can be blocked or full; what was to be kept then lasts as long as the page.
epifan.session = {
  read(name) {
    try {
      return JSON.parse(sessionStorage.getItem(`epifan-${name}`));
    } catch {
      return null;
    }
  },
  write(name, value) {
    try {
      sessionStorage.removeItem(`epifan-${name}`);
      sessionStorage.setItem(`epifan-${name}`, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  },
};
