// Small helpers. Text always goes in as text, never as markup.

epifan.element = (tag, properties = {}, ...children) => {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
};

epifan.shape = (tag, attributes) => {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  return node;
};

// actions.js says what each action does.
epifan.actionButton = (label, action, data = {}) => {
  const button = epifan.element("button", { type: "button" }, ...[label].flat());
  Object.assign(button.dataset, { action, ...data });
  return button;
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

epifan.safeName = (text) => text.replace(/[^\p{L}\p{N}]+/gu, " ").trim().replaceAll(" ", "-");

epifan.saveFile = (blob, name) => {
  const address = URL.createObjectURL(blob);
  epifan.download(address, name);
  setTimeout(() => URL.revokeObjectURL(address), 60000);
};

// Storage can be blocked or full; what was to be kept then lasts as long as the page.
epifan.storage = (kind) => ({
  read(name) {
    try {
      return JSON.parse(window[kind].getItem(`epifan-${name}`));
    } catch {
      return null;
    }
  },
  write(name, value) {
    try {
      window[kind].removeItem(`epifan-${name}`);
      if (value !== null) window[kind].setItem(`epifan-${name}`, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  },
  names() {
    try {
      return Object.keys(window[kind]).flatMap((name) => name.match(/^epifan-(.*)/)?.[1] ?? []);
    } catch {
      return [];
    }
  },
});
epifan.session = epifan.storage("sessionStorage"); // for the life of the tab
epifan.lasting = epifan.storage("localStorage");

// What other scripts do when a page is mounted.
epifan.onMount = [];
// What brings each page without a view to life, by the name that `scripted` in components/frame/layout.py gave.
epifan.scripts = {};

epifan.root = new URL("../../../", document.currentScript.src).pathname;

// Rejects with the server's own words. The error's `passing` says that the same request may succeed later.
epifan.post = async (path, body) => {
  const response = await fetch(`${epifan.root}_epifan/${path}`, { method: "POST", body }).catch(() => null);
  if (response?.ok) return response;
  const refusal = await response?.json().catch(() => null);
  const error = new Error(refusal?.error ?? "The server did not answer. Try again in a moment.");
  throw Object.assign(error, { passing: !response || [502, 503, 504].includes(response.status) });
};

epifan.complain = (error) => epifan.toast(error.message, { stay: true });

epifan.copy = async (text) => {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // Plain HTTP on a classroom network has no clipboard API.
    const field = (document.querySelector("dialog[open]") ?? document.body).appendChild(epifan.element("textarea", { value: text, className: "visually-hidden" }));
    field.select();
    const copied = document.execCommand("copy");
    field.remove();
    if (!copied) throw new Error("The browser would not copy. Select the text, and copy it by hand.");
  }
};

epifan.showDialog = (className, ariaLabel, ...children) => {
  const dialog = epifan.element("dialog", { className, ariaLabel, onclose: () => dialog.remove() }, ...children);
  dialog.append(epifan.element("button", { className: "close", onclick: () => dialog.close() }, "Close"));
  document.body.appendChild(dialog).showModal();
  return dialog;
};
