// The game's moves. They stand in the address, so a reload loses none.

epifan.scripts.game = (root, { weeks, firmest }) => {
  const { complain, setText } = epifan;
  const MOST_DRAWN = 9999; // a number that a class can read off the board
  const RETRY_MILLISECONDS = 1500; // up to twice this, which is about what the server's Retry-After asks
  const drawSeed = () => String(1 + (crypto.getRandomValues(new Uint32Array(1))[0] % MOST_DRAWN));
  const query = new URLSearchParams(location.search);
  const charts = new epifan.Charts(root, new AbortController().signal, () => {});
  let game = { seed: query.get("seed") ?? drawSeed(), cuts: query.get("cuts")?.split(",").filter(Boolean) ?? [] };
  let turn = Promise.resolve();
  let restarts = 0;

  const keys = {
    cut: { label: "Cut in transmission", unit: "%", slider: [0, firmest, 5], options: [], help: "" },
    number: { label: "Game number", unit: "", text: "line", options: [], help: "The same number gives the same luck." },
  };
  const controls = new epifan.Controls(root, keys, ({ number }) => number === undefined || restart(number));
  controls.set({ cut: Number(game.cuts.at(-1)) || 0, number: game.seed });

  // While the server is busy or away, the move is kept. Resolves to null if the player has left that game meanwhile.
  async function ask(form, isWanted) {
    for (let tries = 1; ; tries++) {
      try {
        const reply = await (await epifan.post("game", form)).json();
        if (tries > 1) epifan.toast("");
        return reply;
      } catch (error) {
        if (!error.passing) throw error;
        epifan.toast(`${error.message.replace(/ Try again.*/, "")} Your move is kept, and Epifan keeps trying.`, { stay: true });
      }
      // At a random time, so that a whole class does not come back at once.
      await new Promise((done) => setTimeout(done, RETRY_MILLISECONDS * (1 + Math.random())));
      if (!isWanted()) {
        epifan.toast("");
        return null;
      }
    }
  }

  // Moves wait their turn, so quick clicks all count.
  function play(move) {
    const madeAfter = restarts;
    const isWanted = () => root.isConnected && madeAfter === restarts;
    turn = turn.then(async () => {
      if (!isWanted()) return;
      const next = move();
      const form = new URLSearchParams({ seed: next.seed, cuts: next.cuts });
      root.ariaBusy = true;
      const reply = await ask(form, isWanted);
      if (!reply) return;
      const { answer, charts: drawn, tables } = reply;
      game = next;
      history.replaceState(history.state, "", `?${decodeURIComponent(form)}`);
      root.classList.toggle("begun", game.cuts.length > 0);
      const moves = root.querySelector(".moves");
      if (tables.scores && moves.contains(document.activeElement)) root.querySelector("[data-action=luck]").focus({ preventScroll: true });
      moves.hidden = Boolean(tables.scores);
      setText(root.querySelector(".answer"), answer);
      epifan.showTable(root.querySelector("[data-table]"), tables.scores);
      charts.show(drawn);
      await charts.paint();
    }).catch(complain).finally(() => (root.ariaBusy = false));
  }

  function advance(count) {
    const cut = controls.controls.cut.field.value.replace(/\s*%$/, "");
    const usable = /^\d+$/.test(cut) && cut <= firmest;
    controls.showError("cut", usable ? "" : `The cut must be a whole number from 0 to ${firmest}.`);
    if (usable) play(() => ({ ...game, cuts: [...game.cuts, ...Array(count).fill(Number(cut))].slice(0, weeks) }));
  }

  function restart(seed) {
    const left = game;
    const open = (next) => {
      restarts += 1;
      controls.set({ cut: Number(next.cuts.at(-1)) || 0, number: next.seed });
      play(() => next);
    };
    epifan.toast(left.cuts.length ? "A new game." : "", { button: ["Back to the last one", () => open(left)] });
    open({ seed, cuts: [] });
  }

  Object.assign(epifan.actions.anywhere, {
    week: () => advance(1),
    month: () => advance(4),
    again: () => restart(game.seed),
    luck: () => restart(drawSeed()),
    async class() {
      const shared = await epifan.post("code", `${location.origin}${location.pathname}?seed=${game.seed}`).then((response) => response.json(), complain);
      if (shared) epifan.showCode({ ...shared, advice: `Everyone who plays game ${game.seed} meets the same luck. ${shared.advice}` });
    },
  });
  play(() => game);
};
