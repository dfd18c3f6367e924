// What each button with a data-action does.

(() => {
  const { toast, element, complain } = epifan;

  const post = async (path, body) => (await epifan.post(path, body)).json();

  const shortLink = (page) => post(`code/${page.config.view}`, `${page.address}\n${page.shown.query}`);

  async function saveAs(page, format, ending) {
    const response = await epifan.post(`export/${page.config.view}?format=${format}`, page.shown.query);
    epifan.saveFile(await response.blob(), page.fileName + ending);
  }

  async function load(page, file) {
    for (const open of epifan.actions.openers) if (await open(file)) return;
    // The server refuses a larger file by its first megabyte.
    const reply = await post("file", file.slice(0, 1000001));
    if (reply.view === page?.config.view && !page.config.lesson) page.open(reply.values, `Opened ${file.name}.`);
    else location.assign(`${epifan.root}${reply.view}?${reply.query}`);
  }

  const picker = element("input", { type: "file", id: "scenario-file", accept: ".json,application/json", hidden: true });
  picker.onchange = async () => {
    if (picker.files.length) await load(epifan.page, picker.files[0]).catch(complain);
    picker.value = "";
  };
  document.body.append(picker);

  const anywhere = {
    theme: () => epifan.theme.toggle(),
    dismiss: (page, button) => (button.closest(".notice").hidden = true),
    explain: (page, button) => (button.ariaPressed = button.closest(".group").classList.toggle("explained")),
    refine: (page) => (page.asking ? page.cancel() : page.refresh()),
    presenter: () => epifan.theme.present(),
    controls: (page, button) => {
      const { dataset } = document.documentElement;
      dataset.presenter = dataset.presenter ? "" : "controls";
      button.ariaExpanded = Boolean(dataset.presenter);
    },
    preset: (page, button) => page.presets.choose(Number(button.dataset.index)),
    load: () => picker.click(),
    reset(page) {
      page.entered.clear();
      page.open(page.config.defaults, "Back to the opening scenario.");
    },
    redraw: (page) => page.set({ seed: 1 + (crypto.getRandomValues(new Uint32Array(1))[0] % 999999) }),
  };

  // These act on what the charts show, so they wait for the last move to arrive.
  const onResult = {
    code: async (page) => epifan.showCode(await shortLink(page)),
    async brief(page) {
      const parts = await Promise.all([post(`brief/${page.config.view}`, page.shown.query), shortLink(page)]);
      await epifan.showBrief(page, Object.assign(...parts));
    },
    pin: (page) => page.pins.press(),
    save: (page) => saveAs(page, "file", ".json"),
    csv: (page) => saveAs(page, "csv", ".csv"),
    png: (page, button) => page.charts.save(button, "png", page.fileName),
    svg: (page, button) => page.charts.save(button, "svg", page.fileName),
    copy: (page) => epifan.copy(page.link).then(() => toast("Link copied.")),
    async notebook(page) {
      const { code } = await post(`notebook/${page.config.view}`, page.shown.query);
      const copy = element("button", { onclick: () => epifan.copy(code).then(() => (copy.textContent = "Copied"), complain) }, "Copy");
      const about = element("p", {}, "With Epifan installed in the notebook's environment, these lines give this page's numbers, the series as NumPy arrays.");
      epifan.showDialog("notebook", "Python for a notebook", about, element("pre", { tabIndex: 0 }, code), copy);
    },
  };

  // A page's own scripts add theirs. An opener takes a file, and resolves to whether it was of its kind.
  epifan.actions = { anywhere, onResult, saveAs, openers: [] };

  const closeMenus = (except) => {
    for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu === except;
  };

  addEventListener("click", async ({ target }) => {
    const button = target.closest("[data-action]");
    const menu = target.closest(".menu");
    closeMenus(button ? null : menu);
    if (!button) return;
    menu?.querySelector("summary")?.focus();
    const [action, page] = [button.dataset.action, epifan.page];
    if (action in anywhere) return anywhere[action](page, button);
    // A picture waits for the full result; the rest need only the scenario.
    await (["png", "svg", "play", "brief"].includes(action) ? page?.asking : page?.answered);
    if (page?.shown) Promise.resolve(onResult[action](page, button)).catch(complain);
  });

  addEventListener("keydown", ({ key, target }) => {
    if (key !== "Escape") return;
    target.closest?.(".menu")?.querySelector("summary").focus();
    closeMenus();
  });
})();
