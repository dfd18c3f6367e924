// A crowd on one day: a mark for each person, and the count in each state.
//
// The model counts people and has no places. So each person is given a turn at being infected, in an order that looks
// random and is always the same, and the day's counts say whose turn has come.

import { element, setText, shape } from "../../assets/scripts/base/dom.js";
import { unpack } from "../../assets/scripts/charts/packed.js";

/** @import { ChartContent } from "../../assets/scripts/types.js" */

/**
 * @typedef {object} Crowd From `_people` in pages/outbreak/crowd_chart.py.
 * @property {string} label Empty if there is no other to tell it from.
 * @property {string[]} names Of the states.
 * @property {number[][]} days For each day, the count in each state.
 */

/** In the order of the counts. Each has its own shape as well as its own colour, within a square of side 10. */
const STATES = [
  { style: "susceptible", outline: "m2.3 5a2.7 2.7 0 1 0 5.4 0a2.7 2.7 0 1 0-5.4 0" },
  { style: "infected", outline: "m.5 5a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0" },
  { style: "removed", outline: "m2.2 2.2h5.6v5.6h-5.6z" },
  { style: "immune", outline: "m4 1.5h2v2.5h2.5v2h-2.5v2.5h-2v-2.5h-2.5v-2h2.5z" },
];
const [SUSCEPTIBLE, INFECTED, REMOVED, IMMUNE] = STATES.keys();
const IN_TURN = [REMOVED, INFECTED, SUSCEPTIBLE, IMMUNE];
const SIDE = 10;
const WIDTH_TO_HEIGHT = 2;
const LEHMER = { multiplier: 48271, modulus: 2 ** 31 - 1 }; // Park and Miller's generator

/**
 * @param {ChartContent | undefined} content
 * @returns {Crowd[]} The one from before the change comes first.
 */
export function crowdsIn(content) {
  const traces = content?.figure.data.filter((trace) => trace.meta?.states) ?? [];
  return traces.map(({ meta, customdata }) => ({ label: meta.crowd, names: meta.states, days: unpack(customdata) }));
}

/** @param {Crowd} crowd */
export function peakDay({ days }) {
  const infected = days.map((counts) => counts[INFECTED]);
  return infected.indexOf(Math.max(...infected));
}

/**
 * @param {Crowd} crowd
 * @param {number} day
 */
export function inWords({ label, names, days }, day) {
  const counts = days[day].map((count, state) => `${count} ${names[state].toLowerCase()}`);
  const told = days[day][IMMUNE] ? counts : counts.slice(0, IMMUNE);
  return label ? `${label}: ${told.join(", ")}.` : `${told.join(", ")}.`;
}

/**
 * Each person's corner, in the order of their turns.
 * @param {number} people
 * @param {number} columns
 */
function seats(people, columns) {
  let luck = 1;
  const drawn = Array.from({ length: people }, (_, seat) => {
    luck = (luck * LEHMER.multiplier) % LEHMER.modulus;
    return { luck, corner: `M${SIDE * (seat % columns)} ${SIDE * Math.floor(seat / columns)}` };
  });
  return drawn.sort((one, other) => one.luck - other.luck).map(({ corner }) => corner);
}

/** @param {number} state */
function swatch(state) {
  const picture = shape("svg", { viewBox: `0 0 ${SIDE} ${SIDE}`, "aria-hidden": "true" });
  picture.append(shape("path", { class: STATES[state].style, d: STATES[state].outline }));
  return picture;
}

export class Dots {
  #crowd;
  #seats;
  #picture;
  #paths = STATES.map(({ style }) => shape("path", { class: style }));
  #counts = STATES.map(() => element("b"));

  /** @param {Crowd} crowd */
  constructor(crowd) {
    const people = crowd.days[0].reduce((sum, count) => sum + count);
    const columns = Math.ceil(Math.sqrt(people * WIDTH_TO_HEIGHT));
    const rows = Math.ceil(people / columns);
    const key = this.#counts.map((count, state) => element("li", {}, swatch(state), count, ` ${crowd.names[state]}`));
    key[IMMUNE].hidden = !crowd.days[0][IMMUNE];
    this.#crowd = crowd;
    this.#seats = seats(people, columns);
    this.#picture = shape("svg", { viewBox: `0 0 ${SIDE * columns} ${SIDE * rows}`, role: "img" });
    this.#picture.append(...this.#paths);
    this.node = element(
      "div",
      { className: "dots" },
      element("strong", { hidden: !crowd.label }, crowd.label),
      this.#picture,
      element("ul", {}, ...key),
    );
  }

  /** @param {number} day */
  show(day) {
    let first = 0;
    for (const state of IN_TURN) {
      const count = this.#crowd.days[day][state];
      const marks = this.#seats.slice(first, first + count).map((corner) => corner + STATES[state].outline);
      this.#paths[state].setAttribute("d", marks.join(""));
      setText(this.#counts[state], String(count));
      first += count;
    }
    this.#picture.ariaLabel = `The crowd on day ${day}. ${inWords(this.#crowd, day)}`;
  }
}
