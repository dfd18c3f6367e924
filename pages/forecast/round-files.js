// The overview's files of all places. Each place brings its own rows, and they are stacked here.

(() => {
  const { element } = epifan;

  const MOST_NAMED = 6; // places, in a message that must fit a phone

  const save = (text, name) => epifan.saveFile(new Blob([text], { type: "text/csv" }), name);

  const linesOf = (csv) => csv.trimEnd().split("\r\n");

  const stacked = (tables) => [linesOf(tables[0])[0], ...tables.flatMap((csv) => linesOf(csv).slice(1))];

  const joined = (lines) => `${lines.join("\r\n")}\r\n`;

  // A leading apostrophe keeps a spreadsheet from running text as a formula.
  const asCell = (text) => `"${text.replace(/^(?=\s*[=+@-])/, "'").replaceAll('"', '""')}"`;

  // As in the API, a place with no forecast has a row that says why.
  function saveWeeks(places) {
    const failed = places.filter((place) => place.error);
    const tables = places.filter((place) => !place.error).map((place) => place.weeks);
    if (!tables.length) return epifan.toast(`No place has a forecast. ${failed[0].error}`, { stay: true });
    const [header, ...rows] = stacked(tables);
    const commas = ",".repeat(header.split(",").length);
    const withReasons = [`${header},error`, ...rows.map((row) => `${row},`), ...failed.map(({ name, error }) => asCell(name) + commas + asCell(error))];
    return save(joined(failed.length ? withReasons : [header, ...rows]), "epifan-forecast-all-places-weeks.csv");
  }

  async function saveForHub(places, page) {
    const reasons = new Map(places.filter((place) => !place.hub?.label).map((place) => [place.name, place.error ?? place.hub.error]));
    const labelled = places.filter((place) => place.hub?.label);
    if (!labelled.length) return refuse(page, places.find((place) => place.hub)?.hub ?? places[0]);
    const labels = new Blob([JSON.stringify(labelled.map(({ name, hub }) => [name, hub.label]))], { type: "application/json" });
    for (const [name, reason] of await (await epifan.post("misfits", labels)).json()) reasons.set(name, reason);
    const kept = labelled.filter((place) => !reasons.has(place.name));
    const saveKept = () => {
      save(joined(stacked(kept.map((place) => place.hub.csv))), kept[0].hub.label.file_name);
      tellWhatWasSaved(page, summaryOf(kept));
    };
    return reasons.size ? askToLeaveOut(reasons, places.length, saveKept) : saveKept();
  }

  function askToLeaveOut(reasons, total, saveKept) {
    const title = `The hub's file would lack ${reasons.size} of ${total} places`;
    const items = [...reasons].map(([name, reason]) => element("li", {}, element("strong", {}, `${name}:`), ` ${reason}`));
    const onclick = () => {
      dialog.close();
      saveKept();
    };
    const button = element("button", { onclick }, `Save it without ${reasons.size > 1 ? "these places" : "this place"}`);
    const dialog = epifan.showDialog("left-out", title, element("h2", {}, title), element("ul", { tabIndex: 0 }, ...items), button);
  }

  function refuse(page, { error, key }) {
    epifan.toast(error, { stay: true });
    if (key in page.controls.controls) page.controls.reveal(key);
  }

  function summaryOf(places) {
    const { file_name, target } = places[0].hub.label;
    const naming = (opening, holds) => {
      const names = places.filter(holds).map((place) => place.name);
      const others = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
      return names.length ? ` ${opening}: ${names.slice(0, MOST_NAMED).join(", ")}${others}.` : "";
    };
    const records = naming("Beyond any earlier wave, or mistyped", (place) => place.beyond_record);
    const gaps = naming("No count for last week", (place) => place.lacks_last_week);
    return `Saved ${file_name}: “${target}” for ${places.length} place${places.length > 1 ? "s" : ""}.${records}${gaps}`;
  }

  function tellWhatWasSaved(page, summary) {
    if (page.values.convention === "flusight") return epifan.toast(summary, { stay: true });
    const setUp = () => {
      page.set({ convention: "flusight" });
      page.controls.reveal("location");
    };
    return epifan.toast(`${summary} Its dates count from the cut-off, unlike FluSight's.`, { button: ["Set up for FluSight", setUp], stay: true });
  }

  async function saveOneForHub(page) {
    const { response, refusal } = await page.upload.post("export/forecast?format=hubverse", { body: page.shown.query });
    if (refusal) return refuse(page, refusal);
    const [, name] = response.headers.get("Content-Disposition").split("filename=");
    epifan.saveFile(await response.blob(), name);
    return tellWhatWasSaved(page, `Saved ${name}.`);
  }

  // With the overview on, an export is of every place, and waits for the last of them.
  const exporting = (ofAll, ofOne) => (page) => {
    const { overview } = page.upload;
    if (!overview.on) return ofOne(page);
    if (overview.places.some((place) => !overview.resultOf(place))) return epifan.toast("Not every place is forecast yet.");
    return ofAll(overview.places.map((place) => ({ ...overview.resultOf(place), name: place.name })), page);
  };

  epifan.actions.onResult.weeks = exporting(saveWeeks, (page) => epifan.actions.saveAs(page, "weeks", "-weeks.csv"));
  epifan.actions.onResult.hubverse = exporting(saveForHub, saveOneForHub);
})();
