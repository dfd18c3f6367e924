// Plays the charts' films in the browser alone. The server hears only of where the playing stopped.

epifan.Player = class {
  static SECONDS = 7;

  constructor(page, button) {
    const slots = page.charts.slots.filter((slot) => slot.chart?.film && slot.drawn);
    const { key, values } = slots[0].chart.film;
    Object.assign(this, { page, button, slots, key, values });
    this.tracks = slots.map(({ chart }) => chart.film.tracks.map(([trace, axis, rows]) => [trace, axis, epifan.Charts.unpack(rows)]));
    const share = page.values[key] / values.at(-1);
    this.began = performance.now() - (share < 0.95 ? share : 0) * 1000 * epifan.Player.SECONDS;
    button.textContent = "Pause";
    page.root.querySelector(".answer").ariaLive = "off"; // a screen reader could not keep up
    this.advance();
  }

  advance() {
    const { slots, values } = this;
    const share = Math.min((performance.now() - this.began) / (1000 * epifan.Player.SECONDS), 1);
    const frame = Math.min(Math.floor(share * (values.length - 1)), values.length - 2);
    const part = share * (values.length - 1) - frame;
    const nearest = Math.round(share * (values.length - 1));
    this.value = values[nearest];
    this.page.controls.set({ [this.key]: this.value });
    slots.forEach((slot, index) => {
      const between = (rows) => rows[frame].map((from, at) => (from === null ? null : from + part * (rows[frame + 1][at] - from)));
      const data = this.tracks[index].map(([, axis, rows]) => ({ [axis]: between(rows) }));
      epifan.Charts.move(slot.plot, data, this.tracks[index].map(([trace]) => trace));
      for (const [selector, texts] of Object.entries(slot.chart.film.texts)) epifan.setText(this.page.root.querySelector(selector), texts[nearest]);
      slot.drawn = "played";
    });
    if (share < 1) this.request = requestAnimationFrame(() => this.advance());
    else this.pause();
  }

  stop() {
    cancelAnimationFrame(this.request);
    this.button.textContent = "Play";
    this.page.root.querySelector(".answer").ariaLive = "polite";
    this.page.player = null;
  }

  pause() {
    this.stop();
    this.page.set({ [this.key]: this.value });
  }
};

epifan.actions.onResult.play = (page, button) => (page.player ? page.player.pause() : (page.player = new epifan.Player(page, button)));
