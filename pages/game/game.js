// The game's moves. They stand in the address, or in a class's room, so a reload loses none.

import { onAction } from "../../assets/scripts/base/actions.js";
import { find, setText, sleep } from "../../assets/scripts/base/dom.js";
import { complain, toast } from "../../assets/scripts/base/messages.js";
import { fromShown, randomSeed } from "../../assets/scripts/base/numbers.js";
import { asRefusal, post, postJson, Refusal, ROOT } from "../../assets/scripts/base/server.js";
import { Charts } from "../../assets/scripts/charts/charts.js";
import { classesAreOffered, GAME } from "../../assets/scripts/classes/leading.js";
import { startButton } from "../../assets/scripts/classes/starting.js";
import { Controls } from "../../assets/scripts/controls/controls.js";
import { showTable } from "../../assets/scripts/page/tables.js";
import { showCode } from "../../assets/scripts/sharing/links.js";
import { playInClass } from "./in-class.js";

/** @import { Display, Key } from "../../assets/scripts/types.js" */

/** @typedef {{seed: string, cuts: string[]}} Position A game's number, and the cut of each week so far in percent. */
/** @typedef {{weeks: number, firmest: number}} Rules */
/** @typedef {{position: Position, display: Display}} Turn The position that stands after a move, and what it shows. */
/** @typedef {(position: Position) => Promise<Turn>} Referee */

const HIGHEST_NUMBER = 9999; // One that a class can read off the board.
const RETRY_MILLISECONDS = 1500; // Up to twice this, which is about what the server's Retry-After asks.
const WEEKS_IN_A_MONTH = 4;

const newNumber = () => String(randomSeed(HIGHEST_NUMBER));

/** @param {Position} position */
const asForm = ({ seed, cuts }) => new URLSearchParams({ seed, cuts: cuts.join() });

/** @returns {Position} */
function positionInAddress() {
  const query = new URLSearchParams(location.search);
  return { seed: query.get("seed") ?? newNumber(), cuts: query.get("cuts")?.split(",").filter(Boolean) ?? [] };
}

/** @type {Referee} */
async function playAlone(position) {
  return { position, display: await post("game", asForm(position)) };
}

/**
 * While the server is busy or away, the move is kept. Resolves to null if the player has left that game meanwhile.
 * @param {() => Promise<Turn>} move
 * @param {() => boolean} isWanted
 */
async function ask(move, isWanted) {
  /** @type {Turn | Refusal | null} */
  let reply = await move().catch(asRefusal);
  if (!(reply instanceof Refusal)) return reply;
  while (reply instanceof Refusal) {
    if (!reply.isPassing) throw reply;
    toast(`${reply.reason} Your move is kept, and Epifan keeps trying.`, { stay: true });
    // At a random time, so that a whole class does not come back at once.
    await sleep(RETRY_MILLISECONDS * (1 + Math.random()));
    reply = isWanted() ? await move().catch(asRefusal) : null;
  }
  toast("");
  return reply;
}

class Game {
  position = positionInAddress();

  /** Resolves when the moves made so far have been played. */
  #played = Promise.resolve();

  #restarts = 0;

  /**
   * @param {HTMLElement} root
   * @param {Rules} rules
   * @param {Referee} referee
   */
  constructor(root, rules, referee) {
    /** @type {Record<string, Key>} */
    const keys = {
      cut: { label: "Cut in transmission", unit: "%", slider: [0, rules.firmest, 5], options: [], help: "" },
      number: { label: "Game number", text: "line", options: [], help: "The same number gives the same luck." },
    };
    this.root = root;
    this.rules = rules;
    this.referee = referee;
    this.charts = new Charts(root);
    this.controls = new Controls(root, keys, (changes) => {
      if ("number" in changes) this.restart(changes.number);
      if ("cut" in changes) this.#check(changes.cut);
    });
    this.#open(this.position);
  }

  /** @param {number} weeks */
  advance(weeks) {
    const { field, key } = this.controls.get("cut");
    const cut = fromShown(field?.value ?? "", key);
    if (!this.#check(cut)) return;
    const newCuts = Array(weeks).fill(String(cut));
    this.#play(({ seed, cuts }) => ({ seed, cuts: [...cuts, ...newCuts].slice(0, this.rules.weeks) }));
  }

  /** @param {string} seed */
  restart(seed) {
    const left = this.position;
    const offer = { label: "Back to the last one", act: () => this.#open(left) };
    toast(left.cuts.length ? "A new game." : "", { offer });
    this.#open({ seed, cuts: [] });
  }

  async showToClass() {
    const { seed } = this.position;
    const shared = await post("code", `${location.origin}${location.pathname}?seed=${seed}`);
    showCode({ ...shared, advice: `Everyone who plays game ${seed} meets the same luck. ${shared.advice}` });
  }

  /**
   * Returns whether the cut can be played. The error under its box follows every change, so it never outlasts its cause.
   * @param {number | string} cut
   */
  #check(cut) {
    const { firmest } = this.rules;
    const isUsable = typeof cut === "number" && Number.isInteger(cut) && cut >= 0 && cut <= firmest;
    this.controls.showError("cut", isUsable ? "" : `The cut must be a whole number from 0 to ${firmest}.`);
    return isUsable;
  }

  /** @param {Position} position */
  #open(position) {
    this.#restarts += 1;
    this.#setControls(position);
    this.#play(() => position);
  }

  /** @param {Position} position */
  #setControls({ seed, cuts }) {
    this.controls.set({ cut: Number(cuts.at(-1)) || 0, number: seed });
    this.controls.showError(null, "");
  }

  /**
   * Moves wait their turn, so quick clicks all count.
   * @param {(position: Position) => Position} move
   */
  #play(move) {
    const restartsBefore = this.#restarts;
    const isWanted = () => this.root.isConnected && restartsBefore === this.#restarts;
    const turn = async () => {
      if (!isWanted()) return;
      const next = move(this.position);
      this.root.ariaBusy = "true";
      const played = await ask(() => this.referee(next), isWanted);
      if (!played) return;
      // A class's room knows of the moves that she made before a reload.
      if (played.position.cuts.length > next.cuts.length) this.#setControls(played.position);
      await this.#show(played.position, played.display);
    };
    this.#played = this.#played
      .then(turn)
      .catch(complain)
      .finally(() => this.root.setAttribute("aria-busy", "false"));
  }

  /**
   * @param {Position} position
   * @param {Display} display
   */
  async #show(position, { answer, charts, tables }) {
    const { root } = this;
    const moves = find(root, ".moves");
    const isOver = position.cuts.length === this.rules.weeks;
    this.position = position;
    const query = decodeURIComponent(String(asForm(position)));
    if (this.referee === playAlone) history.replaceState(history.state, "", `?${query}`);
    root.classList.toggle("begun", position.cuts.length > 0);
    if (isOver && moves.contains(document.activeElement))
      find(root, "[data-action=luck]").focus({ preventScroll: true });
    moves.hidden = isOver;
    setText(find(root, ".answer"), answer);
    showTable(find(root, "[data-table]"), tables.scores);
    this.charts.show(charts);
    await this.charts.paint();
  }
}

/**
 * Null if the address names a class that she has yet to join.
 * @param {HTMLElement} root
 * @param {Rules} rules
 * @returns {Referee | null}
 */
function refereeFor(root, rules) {
  const code = new URLSearchParams(location.search).get("class");
  if (!code) return playAlone;
  const play = playInClass(root, code, rules.weeks);
  if (!play) return null;
  return async ({ seed, cuts }) => {
    const played = await play(cuts);
    return { position: { seed, cuts: played.cuts }, display: played.display };
  };
}

/**
 * @param {HTMLElement} root
 * @param {Rules} rules
 */
export function mount(root, rules) {
  const referee = refereeFor(root, rules);
  if (!referee) return;
  const game = new Game(root, rules, referee);
  if (classesAreOffered()) {
    const open = () => postJson("class/open-game", { seed: game.position.seed });
    find(root, ".others").append(startButton({ course: GAME, title: "The game", open, address: () => `${ROOT}class` }));
  }
  onAction("week", () => game.advance(1));
  onAction("month", () => game.advance(WEEKS_IN_A_MONTH));
  onAction("again", () => game.restart(game.position.seed));
  onAction("luck", () => game.restart(newNumber()));
  onAction("class", () => game.showToClass());
}
