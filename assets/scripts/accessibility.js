// Dash's controls load late, lack accessible names, and carry roles that screen readers trip over.

epifan.mendAccessibility = (root, shownValue) => {
  const each = (selector, mend) => root.querySelectorAll(selector).forEach((node) => mend(node, node.closest("[data-key]")?.dataset.key));
  const mend = () => {
    each("[role=slider]:not([aria-labelledby])", (thumb, name) => {
      thumb.setAttribute("aria-labelledby", `label-${name}`);
      thumb.setAttribute("aria-describedby", `help-${name}`);
      thumb.setAttribute("aria-valuetext", shownValue(name));
    });
    // These are radio buttons, and not a list box that holds radio buttons.
    each(".segments[role=listbox]", (group, name) => {
      group.setAttribute("role", "radiogroup");
      group.setAttribute("aria-labelledby", `label-${name}`);
    });
    each(".segments :is([role=option], [aria-selected])", (label) => ["role", "aria-selected"].forEach((name) => label.removeAttribute(name)));
    // A menu takes the focus itself, rather than through a hidden field.
    each('.dash-dropdown-focus-target[tabindex="0"]', (field, name) => {
      const button = field.nextElementSibling;
      Object.assign(field, { tabIndex: -1, hidden: true });
      button.tabIndex = 0;
      button.setAttribute("aria-describedby", `label-${name ?? "preset"}`);
    });
  };
  new MutationObserver(mend).observe(root, { childList: true, subtree: true, attributeFilter: ["aria-selected"] });
  mend();
};
