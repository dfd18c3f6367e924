// What each button with a data-action does.

(() => {
  const { toast, element } = epifan;

  async function request(page, path, options) {
    const response = await fetch(page.config.root + path, options).catch(() => null);
    if (response?.ok) return response;
    const refusal = await response?.json().catch(() => null);
    throw new Error(refusal?.error ?? "The server did not answer. Try again in a moment.");
  }

  const post = async (page, path, body) => (await request(page, `_epifan/${path}`, { method: "POST", body })).json();

  const shortLink = (page) => post(page, `code/${page.config.view}`, `${page.address}\n${page.shown.query}`);

  async function saveAs(page, format, ending) {
    const path = `_epifan/export/${page.config.view}?format=${format}`;
    epifan.saveFile(await (await request(page, path, { method: "POST", body: page.shown.query })).blob(), page.fileName + ending);
  }

  async function load(page, file) {
    // The server refuses a larger file by its first megabyte.
    const reply = await post(page, "file", file.slice(0, 1000001));
    if (reply.view === page.config.view && !page.config.lesson) page.open(reply.values, `Opened ${file.name}.`);
    else location.assign(`${page.config.root}${reply.view}?${reply.query}`);
  }

  const complain = (error) => toast(error.message, { stay: true });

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
    controls: () => (document.documentElement.dataset.presenter = document.documentElement.dataset.presenter ? "" : "controls"),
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
      const parts = await Promise.all([post(page, `brief/${page.config.view}`, page.shown.query), shortLink(page)]);
      await epifan.showBrief(page, Object.assign(...parts));
    },
    pin: (page) => page.pins.press(),
    save: (page) => saveAs(page, "file", ".json"),
    csv: (page) => saveAs(page, "csv", ".csv"),
    png: (page, button) => page.charts.save(button, "png", page.fileName),
    svg: (page, button) => page.charts.save(button, "svg", page.fileName),
    async copy(page) {
      try {
        await navigator.clipboard.writeText(page.link);
      } catch {
        // Plain HTTP on a classroom network has no clipboard API.
        const field = document.body.appendChild(element("textarea", { value: page.link, className: "visually-hidden" }));
        field.select();
        const copied = document.execCommand("copy");
        field.remove();
        if (!copied) throw new Error("The browser would not copy. The link is in the address bar.");
      }
      toast("Link copied.");
    },
  };

  // A page's own scripts add theirs.
  epifan.actions = { anywhere, onResult, saveAs };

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
