// The crowd beside a lesson's curve, and the day that both show.

import { button, element, find, setText } from "../../assets/scripts/base/dom.js";
import { pixelScale } from "../../assets/scripts/charts/axes.js";
import { crowdsIn, Dots, inWords, peakDay } from "./dots.js";

/** @import { Chart } from "../../assets/scripts/charts/chart.js" */
/** @import { Page } from "../../assets/scripts/page/page.js" */
/** @import { Crowd } from "./dots.js" */

const WHOLE_FILM = 12_000; // milliseconds
const lessMotion = matchMedia("(prefers-reduced-motion: reduce)");

class Player {
  /** @type {Crowd[]} */
  #crowds = [];

  /** @type {Dots[]} */
  #dots = [];

  #day = 0;

  /** @type {ReturnType<typeof setInterval> | undefined} Only while it plays. */
  #timer;

  #chart;
  #stage = element("div", { className: "crowds" });
  #cursor = element("div", { className: "day-cursor" });
  #toggle = button("Play", () => (this.#timer ? this.pause() : this.#play()), { className: "primary" });
  #slider = element("input", { type: "range", min: "0", ariaLabel: "Day", oninput: () => this.#slid() });
  #readout = element("span");

  /** @param {Chart} chart */
  constructor(chart) {
    this.#chart = chart;
    chart.node.classList.add("with-crowd");
    find(chart.node, ".heading").after(this.#stage);
    chart.plot.after(this.#cursor, element("div", { className: "player" }, this.#toggle, this.#slider, this.#readout));
  }

  /** A new comparison plays from its start. A moved control keeps the day, so that its effect can be seen. */
  follow() {
    const crowds = crowdsIn(this.#chart.content);
    const isNewComparison = crowds.length !== this.#crowds.length;
    this.#crowds = crowds;
    this.#dots = crowds.map((crowd) => new Dots(crowd));
    this.#stage.replaceChildren(...this.#dots.map((dots) => dots.node));
    this.#slider.max = String(this.#lastDay);
    // On a phone, answering has just scrolled the crowds out of sight.
    if (isNewComparison && crowds.length > 1) this.#chart.node.scrollIntoView({ block: "nearest" });
    if (!crowds.length) {
      this.pause();
    } else if (!isNewComparison) {
      this.#show(Math.min(this.#day, this.#lastDay));
    } else if (lessMotion.matches) {
      this.#show(peakDay(crowds[0]));
    } else {
      this.#show(0);
      this.#play();
    }
  }

  pause() {
    clearInterval(this.#timer);
    this.#timer = undefined;
    setText(this.#toggle, "Play");
    this.#describe();
  }

  placeCursor() {
    const { drawing, size } = this.#chart;
    if (!drawing) return;
    const { layout, margin } = drawing;
    const left = pixelScale(layout.xaxis, margin.l, size.width - margin.r)(this.#day);
    this.#cursor.style.margin = `${margin.t}px 0 ${margin.b}px ${left}px`;
  }

  get #lastDay() {
    return (this.#crowds[0]?.days.length ?? 1) - 1;
  }

  #play() {
    clearInterval(this.#timer);
    if (this.#day === this.#lastDay) this.#show(0);
    this.#timer = setInterval(() => this.#advance(), WHOLE_FILM / this.#lastDay);
    setText(this.#toggle, "Pause");
  }

  #advance() {
    this.#show(Math.min(this.#day + 1, this.#lastDay));
    if (this.#day === this.#lastDay) this.pause();
  }

  #slid() {
    this.#show(this.#slider.valueAsNumber);
    this.pause();
  }

  /** @param {number} day */
  #show(day) {
    this.#day = day;
    this.#slider.valueAsNumber = day;
    this.#dots.forEach((dots) => dots.show(day));
    setText(this.#readout, `Day ${day}`);
    this.placeCursor();
    // A screen reader could not keep up with a film.
    if (!this.#timer) this.#describe();
  }

  #describe() {
    const counts = this.#crowds.map((crowd) => inWords(crowd, this.#day));
    this.#slider.ariaValueText = `Day ${this.#day}. ${counts.join(" ")}`;
  }
}

/** @param {Page} page */
export function mount(page) {
  const player = new Player(page.charts.all[0]);
  page.on("shown", () => player.follow());
  page.charts.afterDrawing.push(() => player.placeCursor());
  page.signal.addEventListener("abort", () => player.pause());
}
