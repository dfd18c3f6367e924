// From a forecast to Outbreak: asks for what the counts cannot tell, and has the server carry the state over.

(() => {
  const { element, fieldText, fromShown } = epifan;

  // For each kind of count: the key, its question, and an illustrative first value.
  const SEVERITY = {
    cases: [["in_hospital", "Of 100 reported cases, need a bed", 0.05], ["dying", "Of 100 reported cases, die", 0.005]],
    admissions: [["dying", "Of 100 admitted, die", 0.04]],
    deaths: [["in_hospital", "Admissions for 100 deaths", 10]],
  };

  const AGES = { old: "the old, like COVID-19", both_ends: "the old and infants, like influenza", youngest: "infants and adults, like measles", even: "all alike" };

  // What turns a rate into people. One per head of population needs only the population.
  function baseQuestions({ unit, period }, known) {
    if (!["percent", "proportion"].includes(unit)) return [];
    const label = `Visits or tests in a ${period === "weekly" ? "week" : "day"}, of which your figures are a share`;
    return [["rate_base", label, known.rate_base, { headcount: true }]];
  }

  const kindOf = (values) => `${values.place}/${values.counts_are}`;

  // The latest answers for a place of this name, as its name in memory and the answers. Another population means another place.
  function rememberedFor(values) {
    const isOfTheKind = (name) => name === kindOf(values) || name.startsWith(`${kindOf(values)}/`);
    return epifan.remembered.entriesOf("handovers").findLast(([name, answers]) => isOfTheKind(name) && isOfTheSize(values, answers)) ?? ["", {}];
  }

  const isOfTheSize = (values, answers) => !values.population || !answers.population || answers.population === values.population;

  // What was entered in this tab is the newer.
  function earlierAnswers(values) {
    const [, remembered] = rememberedFor(values);
    const entered = epifan.Situation.enteredFor(values.place);
    return { ...remembered, ...(isOfTheSize(values, entered) && entered) };
  }

  function ask(root, values, onGiven = () => {}, known = earlierAnswers(values)) {
    const questions = [
      ["population", "Population", values.population ?? (values.counts ? known.population : 2000000), { headcount: true }],
      ...baseQuestions(values, known),
      ["beds", "Hospital beds free for this disease", known.beds, { headcount: true }],
      ...SEVERITY[values.counts_are].map(([name, label, usual]) => [name, label, known[name] ?? usual, { percent: true }]),
      ["stay", "Days in hospital, on average", known.stay ?? 5, {}],
    ];
    const fields = questions.map(([name, , value, { percent }]) => element("input", { type: "text", name, inputMode: "decimal", required: true, value: fieldText(value, percent) }));
    const likely = known.severity ?? (/flu|grip|\bili\b|rsv/i.test(values.source) ? "both_ends" : "old");
    const severity = element("select", {}, ...Object.entries(AGES).map(([value, text]) => element("option", { value, selected: value === likely }, text)));
    const [error, go] = [element("p", { className: "error", role: "alert" }), element("button", { className: "go" }, "Continue")];
    const onsubmit = async (event) => {
      event.preventDefault();
      const given = Object.fromEntries(questions.map(([name, , , key], place) => [name, fromShown(fields[place].value, key)]));
      given.severity = severity.value;
      Object.assign(go, { disabled: true, textContent: "Working…" });
      const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify({ values, given }) };
      const reply = await fetch(`${root}_epifan/continue`, options).then((response) => response.json()).catch(() => ({ error: "The server did not answer. Try again." }));
      Object.assign(go, { disabled: false, textContent: "Continue" });
      if (reply.error) return (error.textContent = reply.error.replace(/^\w+/, (name) => questions.find(([each]) => each === name)?.[1] ?? name));
      if (values.place) epifan.remembered.set("handovers", `${kindOf(values)}/${given.population}`, given);
      epifan.session.write("forecast-offer", null);
      Object.assign(go, { disabled: true, textContent: "Opening Outbreak…" });
      await onGiven(given);
      dialog.close();
      return location.assign(`${root}outbreak?${reply.query}`);
    };
    const isRemembered = (name) => name in known && (name !== "population" || (values.counts && !values.population));
    const labelled = (name, label, field) => {
      const isOwn = !field.value || (name === "population" && values.counts);
      const origin = isRemembered(name) ? "remembered" : isOwn ? "" : "a guess";
      return element("label", {}, element("span", {}, label, origin && element("small", {}, origin)), field);
    };
    const forget = () => {
      const [name] = rememberedFor(values);
      epifan.remembered.forget("handovers", name);
      dialog.close();
      ask(root, values, onGiven, {});
    };
    const anyRemembered = [...questions.map(([name]) => name), "severity"].some(isRemembered);
    const form = element(
      "form",
      { onsubmit },
      element("h2", {}, `Before Outbreak can answer${values.place ? ` for ${values.place}` : ""}`),
      element("p", {}, `Numbers of ${values.counts_are} cannot tell these. Replace each guess with your own figure if you have one.`),
      ...(values.model === "pooled" ? [] : [element("p", {}, "Outbreak carries on the forecast of the usual method, “Learnt from many epidemics”, and not of the one that you chose.")]),
      ...questions.map(([name, label], place) => labelled(name, label, fields[place])),
      labelled("severity", "Hardest on", severity),
      anyRemembered ? epifan.remembered.mark("What is remembered comes from your earlier answers, and not from the file.", forget) : "",
      error,
      element("div", {}, element("button", { type: "button", onclick: () => dialog.close() }, "Cancel"), go),
    );
    const dialog = element("dialog", { className: "ask", ariaLabel: "Continue in Outbreak", onclose: () => dialog.remove() }, form);
    document.body.appendChild(dialog).showModal();
    fields.find((field) => !field.value)?.focus();
  }

  const keysOf = (page) => Object.fromEntries(Object.keys(page.config.defaults).map((name) => [name, page.shown.values[name]]));

  epifan.onMount.push((page) => {
    const { root, view, remembered, situation } = page.config;
    const offer = remembered && situation.length && !page.memory.linked && epifan.session.read("forecast-offer");
    if (offer) epifan.toast(`This page does not start from your forecast${offer.place ? ` for ${offer.place}` : ""} yet.`, { button: ["Start from it", () => ask(root, offer)], stay: true });
    if (view !== "forecast" || !remembered) return;
    page.root.addEventListener("epifan-shown", () => {
      const { counts } = page.shown.values;
      if (counts && counts !== epifan.session.read("forecast-offered")) {
        epifan.session.write("forecast-offered", counts);
        epifan.session.write("forecast-offer", {});
      }
      if (epifan.session.read("forecast-offer")) epifan.session.write("forecast-offer", counts ? keysOf(page) : null);
    });
    page.root.querySelector(".links").addEventListener("click", async (event) => {
      event.preventDefault();
      await page.answered;
      ask(root, keysOf(page), ({ population }) => (page.set({ population }), page.answered));
    });
  });
})();
