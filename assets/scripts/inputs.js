// The native inputs of one control: a field, perhaps with a slider; a choice; or a place for rows.

epifan.inputs = (() => {
  const { element } = epifan;
  const SEGMENTS_ROOM = 42; // characters that fit across the panel; longer choices go into a menu

  const described = (node, name) => (node.setAttribute("aria-describedby", `help-${name}`), node);
  const labelled = (node, name) => (node.setAttribute("aria-labelledby", `label-${name}`), node);

  function field(name, { label, unit, text }) {
    const node = element("input", { type: text === "date" ? "date" : "text", inputMode: text ? "text" : "decimal", autocomplete: "off" });
    node.ariaLabel = unit ? `${label} (${unit})` : label;
    return described(node, name);
  }

  function slider(name, { slider: [low, high, step], log, percent }) {
    const scaled = (value) => (log ? +Math.log10(value).toFixed(6) : epifan.toShown(value, percent));
    const node = element("input", { type: "range", role: "slider", min: scaled(low), max: scaled(high), step: log ? step : scaled(step) });
    return labelled(described(node, name), name);
  }

  // Each input's `option` is its value, which may be a number.
  function choice(name, { options }) {
    if (options.reduce((length, [, label]) => length + label.length + 3, 0) > SEGMENTS_ROOM) {
      return labelled(described(element("select", {}, ...options.map(([option, label]) => element("option", { option, value: option }, label))), name), name);
    }
    const radios = options.map(([option, label]) => element("label", {}, element("input", { type: "radio", name, option, value: option }), label));
    return labelled(element("div", { className: "segments", role: "radiogroup" }, ...radios), name);
  }

  // Fills the node, and returns its inputs by kind.
  return (node, name, key) => {
    const made = {};
    const parts = [];
    if (key.options.length) {
      parts.push((made.choice = choice(name, key)));
      node.classList.add(made.choice.matches("select") ? "long-choice" : "choice");
    } else if (key.columns) {
      parts.push((made.rows = element("div", { className: "rows" })));
      node.classList.add("rows");
    } else {
      parts.push(element("span", { className: "unit" }, key.unit), element("span", { className: "field" }, (made.field = field(name, key))));
      if (key.slider) parts.push((made.slider = slider(name, key)));
      if (name === "seed") parts.push(epifan.actionButton("New random draw", "redraw"));
      node.classList.add("number", ...(key.text ? [key.text] : []));
    }
    const label = element("span", { id: `label-${name}`, className: "label", title: key.help }, key.label, ...(key.symbol ? [element("i", {}, ` ${key.symbol}`)] : []));
    node.replaceChildren(label, ...parts, element("p", { id: `help-${name}`, className: "help" }, key.help), element("p", { className: "error", role: "alert" }));
    return made;
  };
})();
