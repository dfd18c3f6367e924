// The Add menu of Outbreak and Plan, and their menu of diseases.

(() => {
  const round = (value) => Math.max(1, +value.toPrecision(2) | 0);

  const BEFORE_PEAK = 35; // days; a measure that ends before the wave has risen would only delay it

  // The key and the first row of each kind of option.
  const KINDS = {
    measure: (values, from) => ["measures", ["Distancing", from, from + 56, 30]],
    schools: (values, from) => ["measures", ["Schools closed", from, from + 42, 90, "school"]],
    campaign: () => ["campaigns", ["Vaccination", 0, 60, 50]],
    trigger: ({ beds }) => ["triggers", ["Trigger", "beds", round(0.3 * beds), round(0.24 * beds), 60]],
  };

  epifan.actions.anywhere.add = (page, button) => {
    const from = Math.max(14, 7 * Math.round((page.shown?.display.peak_day ?? 0) / 7) - BEFORE_PEAK);
    const [key, row] = KINDS[button.dataset.kind](page.values, from);
    const { node, rows } = page.controls.controls[key];
    button.closest("details").open = false;
    if (key === "measures" && page.values.phi !== "measures") page.set({ phi: "measures", measures: "" });
    if (rows.rows.length >= rows.key.most) return epifan.toast(`${rows.key.most} are the most. Remove one first.`);
    if (button.dataset.kind === "schools" && page.values.ages === "no") {
      page.set({ ages: "yes" });
      epifan.toast("Schools need age groups, so these are now on. That moves every figure, those for doing nothing too.", { stay: true });
    }
    if (button.dataset.kind === "measure") epifan.toast("The cut and the dates are only examples, and no estimate for any real measure. Enter your own.");
    node.hidden = false;
    return rows.add(row);
  };

  epifan.onMount.push((page) => {
    page.root.querySelector(".add-menu")?.addEventListener("toggle", ({ target }) => target.open && target.scrollIntoView({ block: "nearest" }));
    const menu = page.root.querySelector(".diseases");
    if (!menu) return;
    const diseases = [...menu.options].filter((option) => option.value).map((option) => [option.value, JSON.parse(option.dataset.values)]);
    menu.onchange = () => {
      const { immune, ...disease } = Object.fromEntries(diseases)[menu.value];
      if (page.values.past || page.values.counts) {
        page.set({ severity: disease.severity, age_groups: page.values.mixing === "own" ? page.values.age_groups : "" });
        return epifan.toast(`How it spreads still follows your counts. Only whom it hits hardest is now that of “${menu.value}”.`, { stay: true });
      }
      // Its rates come whole, so the everyday terms follow them and not the other way round.
      const before = { ...page.values };
      page.set({ ...disease, start: disease.mean, age_groups: page.values.mixing === "own" ? page.values.age_groups : "", ...(!page.entered.has("immune") && { immune: immune ?? 0 }) });
      page.entered.delete("immune");
      return epifan.toast(`${menu.value}: illustrative values.`, { button: ["Undo", () => page.open(before)] });
    };
    page.root.addEventListener("epifan-shown", () => {
      const near = (one, other) => Math.abs(one - other) <= 1e-9 * Math.abs(one);
      const fits = ([, values]) => ["mean", "incubation", "recovery", "fatality", "bed_share"].every((name) => near(values[name], page.values[name]));
      epifan.setText(menu.lastElementChild, page.values.past || page.values.counts ? "Follows your counts" : "Your own");
      menu.value = diseases.find(fits)?.[0] ?? "";
    });
  });
})();
