// A page with a view. It joins the controls, the scenario, the loop and the charts, and is all that a page's own
// scripts need.

import { find } from "../base/dom.js";
import { toast } from "../base/messages.js";
import { safeName } from "../base/saving.js";
import { ROOT } from "../base/server.js";
import { only } from "../base/values.js";
import { Charts } from "../charts/charts.js";
import { MapPicker } from "../charts/map-picker.js";
import { Controls } from "../controls/controls.js";
import { Hand } from "../controls/hand.js";
import { asAnswer, askAtOnce, askInBackground } from "../loop/asking.js";
import { Loop } from "../loop/loop.js";
import { Scenario } from "../loop/scenario.js";
import { History } from "./history.js";
import { Memory } from "./memory.js";
import { showMethodLater } from "./method.js";
import { Pins } from "./pins.js";
import { Presets } from "./presets.js";
import { showProgress, showShareDone } from "./progress.js";
import { addSkipLinks } from "./skip-links.js";
import { showText } from "./text.js";

/** @import { Answer, Failure } from "../loop/asking.js" */
/** @import { State } from "../loop/loop.js" */
/** @import { Question } from "../loop/scenario.js" */
/** @import { Digest, PageConfig, Reply, Sensitivity, Values } from "../types.js" */

/** @typedef {(Answer | Failure) & {question: Question, step: number}} Outcome `step` is that of the history. */

/** @typedef {"moved" | "shown" | "leaving"} PageEvent `leaving` comes before a link that hands the scenario on. */

export class Page {
  /** The keys that the user has entered, as against those that came with a preset or a link. */
  entered = /** @type {Set<string>} */ (new Set());

  /** Why the charts are not those of the controls' values, if they are not. */
  problem = "";

  /** @type {() => (Digest & {heading: string})[]} What other pages add to this one's brief. */
  relatedDigests = () => [];

  /** @type {() => string[]} A few sentences on what has changed since last week, for the top of the brief. */
  briefNews = () => [];

  /** @type {() => Promise<Sensitivity | null>} What the advice on show rests on. It may take some seconds. */
  sensitivity = async () => null;

  /** @type {Reply | undefined} */
  #shown;

  #events = new EventTarget();
  #life = new AbortController();

  /**
   * @param {HTMLElement} root
   * @param {PageConfig} config
   */
  constructor(root, config) {
    // The server never saw what follows the link's #.
    const afterHash = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    this.root = root;
    this.config = config;
    /** Is aborted when the page goes away. */
    this.signal = this.#life.signal;
    this.title = document.title;
    this.scenario = new Scenario({ ...config.values, ...only(afterHash, (name) => name in config.values) });
    /** @type {Loop<Outcome>} */
    this.loop = new Loop({
      ask: (wanted, signal) => this.#ask(wanted, signal),
      show: (outcome) => this.#show(outcome),
      entered: (state) => this.#entered(state),
    });
    this.hand = new Hand();
    this.controls = new Controls(find(root, ".panel"), config.keys, (changes) => this.#moved(changes));
    this.charts = new Charts(root, { signal: this.signal, hand: this.hand, replyIsDue: () => this.loop.isAsking });
    this.pins = new Pins(this);
    this.presets = new Presets(this);
    this.memory = new Memory(this);
    this.history = new History(this);
  }

  /** The values of the controls, which may be ahead of what is shown. */
  get values() {
    return this.scenario.values;
  }

  get hasResult() {
    return this.#shown !== undefined;
  }

  /** The reply on show. */
  get shown() {
    if (!this.#shown) throw new Error("This page has no result yet. Try again in a moment.");
    return this.#shown;
  }

  /** The page's link up to its keys. */
  get address() {
    return location.origin + ROOT + this.config.path;
  }

  /** A lesson's link is to its question alone, since the keys on show may give the answer away. */
  get link() {
    if (this.config.lesson) return this.address.replace(/&$/, "");
    return this.address + this.shown.query;
  }

  /** For a download, without its ending. */
  get fileName() {
    return ["epifan", this.config.view, safeName(this.shown.display.subject)].filter(Boolean).join("-");
  }

  /**
   * @param {PageEvent} event
   * @param {() => unknown} listener
   */
  on(event, listener, { once = false } = {}) {
    this.#events.addEventListener(event, listener, { once, signal: this.signal });
  }

  /**
   * As if the user had moved these controls.
   * @param {Values} changes
   */
  set(changes) {
    this.controls.set(changes);
    this.#moved(changes);
  }

  /**
   * Opens a whole new scenario.
   * @param {Values} values
   * @param {string} [undoAs] A message, with which the scenario that it replaces is offered back.
   */
  open(values, undoAs) {
    const replaced = this.values;
    this.history.beginStep();
    this.restore(values);
    if (undoAs) toast(undoAs, { offer: { label: "Undo", act: () => this.open(replaced) } });
  }

  /**
   * Opens a scenario as no new step of the history.
   * @param {Values} values
   */
  restore(values) {
    this.scenario = new Scenario({ ...values });
    this.controls.set(values);
    this.#announce("moved");
    this.loop.send("newScenario");
  }

  start() {
    this.hand.watch(this.root, this.signal);
    this.#makeMapsPickable();
    this.#measureLead();
    find(this.root, ".links").addEventListener("click", () => this.#announce("leaving"));
    addSkipLinks(this);
    showMethodLater(this);
    this.memory.carriesOn = this.memory.restore();
    if (!this.memory.carriesOn) this.restore(this.values);
  }

  close() {
    this.loop.stop();
    this.#life.abort();
  }

  /** @param {PageEvent} event */
  #announce(event) {
    this.#events.dispatchEvent(new Event(event));
  }

  /** @param {Values} changes */
  #moved(changes) {
    const names = Object.keys(changes);
    this.history.noteMove(names);
    this.scenario.move(changes);
    names.forEach((name) => this.entered.add(name));
    this.#announce("moved");
    this.loop.send("move");
  }

  /**
   * @param {"draft" | "full"} wanted
   * @param {AbortSignal} signal
   * @returns {Promise<Outcome>}
   */
  async #ask(wanted, signal) {
    const { view, lesson } = this.config;
    const { step } = this.history;
    const question = this.scenario.question();
    const body = {
      values: question.values,
      before: question.before,
      draft: wanted === "draft",
      lesson: Boolean(lesson),
    };
    const isLong = wanted === "full" && this.shown.next === "job";
    const asked = isLong
      ? askInBackground(view, body, signal, (share) => showShareDone(this.root, share))
      : (this.#takeFirstAnswer(question) ?? askAtOnce(view, body, signal));
    return { ...(await asked), question, step };
  }

  /**
   * The layout came with the reply for its own values, which saves the first request.
   * @param {Question} question
   */
  #takeFirstAnswer(question) {
    const { first, values } = this.config;
    this.config.first = null;
    const fits = JSON.stringify(question.values) === JSON.stringify(values);
    return first && fits ? asAnswer(JSON.parse(first)) : null;
  }

  /** @param {Outcome} outcome */
  #show(outcome) {
    if (!("reply" in outcome)) {
      const isOfValuesThatSheHasLeft = outcome.kind === "refusal" && this.loop.state === "behind";
      if (!isOfValuesThatSheHasLeft) this.#report(outcome.key, outcome.message);
      this.memory.save();
      return;
    }
    const { reply, question, step } = outcome;
    const following = [...reply.applying, ...reply.brought, ...this.pins.keysAmong(reply.values)];
    this.#shown = reply;
    this.#report(null, "");
    this.controls.follow(this.scenario.accept(question, reply.values, following));
    this.controls.showOnly(reply.applying);
    this.presets.show(reply.preset);
    this.pins.show();
    this.charts.show(reply.display.charts);
    showText(this, reply);
    this.history.record(step);
    this.memory.save();
    this.#announce("shown");
  }

  /** @param {State} state */
  async #entered(state) {
    this.root.ariaBusy = "true";
    showProgress(this.root, state, this.#shown?.next ?? null);
    await this.charts.paint();
    this.root.ariaBusy = String(this.loop.isWorking);
  }

  /**
   * The old charts stay, dimmed, while there is a problem.
   * @param {string | null} key
   * @param {string} message
   */
  #report(key, message) {
    if (!message && !this.problem) return;
    const isInSight = this.controls.showError(key, message);
    this.root.classList.toggle("stale", Boolean(message));
    if (message !== this.problem) toast(isInSight ? "" : message, { stay: true });
    this.problem = message;
  }

  #makeMapsPickable() {
    /**
     * @param {Values} cell
     * @param {string} link
     */
    const picked = (cell, link) => {
      if (!link) return this.set(cell);
      this.#announce("leaving");
      return location.assign(ROOT + link.replace(/\{(\w+)\}/g, (_, name) => cell[name]));
    };
    const pickers = new Map(this.charts.all.map((chart) => [chart, new MapPicker(chart, picked)]));
    this.charts.afterDrawing.push((chart) => pickers.get(chart)?.update());
  }

  /** In presenter mode, the charts take the height that the answer above them leaves. */
  #measureLead() {
    const lead = find(this.root, ".lead");
    const observer = new ResizeObserver(() => {
      if ("presenter" in document.documentElement.dataset) {
        this.root.style.setProperty("--lead-height", `${lead.offsetHeight}px`);
      }
    });
    observer.observe(lead);
  }
}
