// An embed: a page's loop with one chart and a few sliders. It remembers nothing and never writes its address, since
// a frame shares its history with the page around it.

import { element, find, setText, sleep } from "../../assets/scripts/base/dom.js";
import { asRefusal, post, Refusal, ROOT } from "../../assets/scripts/base/server.js";
import { Charts } from "../../assets/scripts/charts/charts.js";
import { Hand } from "../../assets/scripts/controls/hand.js";
import { askAtOnce, askInBackground } from "../../assets/scripts/loop/asking.js";
import { Loop } from "../../assets/scripts/loop/loop.js";
import { Scenario } from "../../assets/scripts/loop/scenario.js";
import { showProgress, showShareDone } from "../../assets/scripts/page/progress.js";
import { Sliders } from "./sliders.js";

/** @import { Answer, Failure } from "../../assets/scripts/loop/asking.js" */
/** @import { State } from "../../assets/scripts/loop/loop.js" */
/** @import { Question } from "../../assets/scripts/loop/scenario.js" */
/** @import { Reply, Values } from "../../assets/scripts/types.js" */
/** @import { Slider } from "./sliders.js" */

/** @typedef {{chart: string, sliders: Slider[], values: Values, ignored: string[]}} Contents From routes.py. */
/** @typedef {(Answer | Failure) & {question: Question}} Outcome */

const PIN_KEY = /^pin\d?\./;
const CROWD = "crowd"; // This chart shows one run, whose numbers are not those of the page's sentence.
const RETRY_MILLISECONDS = 3000;

class Embed {
  /** @type {Reply | undefined} */
  #shown;

  /**
   * @param {HTMLElement} root
   * @param {Contents} contents
   */
  constructor(root, contents) {
    const hand = new Hand();
    find(root, ".chart").dataset.chart = contents.chart;
    this.root = root;
    this.view = String(root.dataset.view);
    this.contents = contents;
    this.answer = find(root, ".answer");
    this.reset = find(root, ".reset");
    this.scenario = new Scenario({ ...contents.values });
    /** @type {Loop<Outcome>} */
    this.loop = new Loop({
      ask: (wanted, signal) => this.#ask(wanted, signal),
      show: (outcome) => this.#show(outcome),
      entered: (state) => this.#entered(state),
    });
    this.sliders = new Sliders(find(root, ".sliders"), contents.sliders, {
      values: () => this.scenario.values,
      onChange: (changes) => this.#moved(changes),
    });
    this.charts = new Charts(root, { hand, replyIsDue: () => this.loop.isAsking });
    hand.watch(root, new AbortController().signal);
    find(root, ".progress button").onclick = () => this.loop.send(this.loop.isWorking ? "cancel" : "move");
    addEventListener("resize", () => this.answer.style.removeProperty("min-height"));
    this.reset.onclick = () => {
      find(root, "[type=range]").focus();
      this.open();
    };
  }

  /** Shows the scenario that the address holds. */
  open() {
    this.scenario = new Scenario({ ...this.contents.values });
    this.sliders.set(this.contents.values);
    this.reset.hidden = true;
    this.loop.send("newScenario");
  }

  /** @param {Values} changes */
  #moved(changes) {
    this.scenario.move(changes);
    this.loop.send("move");
    this.reset.hidden = false;
  }

  /**
   * @param {"draft" | "full"} wanted
   * @param {AbortSignal} signal
   * @returns {Promise<Outcome>}
   */
  async #ask(wanted, signal) {
    const question = this.scenario.question();
    const body = { values: question.values, before: question.before, draft: wanted === "draft" };
    const isLong = wanted === "full" && this.#shown?.next === "job";
    const asked = isLong
      ? askInBackground(this.view, body, signal, (share) => showShareDone(this.root, share))
      : askAtOnce(this.view, body, signal);
    return { ...(await asked), question };
  }

  /** @param {Outcome} outcome */
  #show(outcome) {
    if (!("reply" in outcome)) {
      const isOfEarlierValues = outcome.kind === "refusal" && this.loop.state === "behind";
      if (!isOfEarlierValues) report(this.root, outcome.message);
      return;
    }
    const { reply, question } = outcome;
    const { chart } = this.contents;
    const content = reply.display.charts[chart];
    const pinKeys = Object.keys(reply.values).filter((name) => PIN_KEY.test(name));
    this.#shown = reply;
    this.sliders.follow(
      this.scenario.accept(question, reply.values, [...reply.applying, ...reply.brought, ...pinKeys]),
    );
    find(this.root, ".stage").hidden = false;
    report(this.root, "");
    const speaksForItself = chart === CROWD && content;
    this.#showText(reply, speaksForItself ? content.summary : reply.display.answer);
    if (speaksForItself) setText(find(this.root, "h1"), "How does it spread through a crowd?");
    // Some charts come only with the full result. The last one stays until then.
    if (!content && reply.next) return;
    if (!content) setText(find(this.root, ".problem"), this.#onMissingChart(reply));
    // A map's cells cannot be chosen here, so its instruction is left out.
    const summary = speaksForItself ? "" : content?.summary;
    this.charts.show(content ? { [chart]: { ...content, summary, instruction: "" } } : {});
  }

  /** @param {Reply} reply */
  #onMissingChart({ display }) {
    const [main] = Object.keys(display.charts);
    return `This scenario does not draw the chart “${this.contents.chart}”. In the address, set chart to another, such as ${main}.`;
  }

  /**
   * @param {Reply} reply
   * @param {string} sentence
   */
  #showText({ display, pinned, query }, sentence) {
    const { root, answer } = this;
    const warnings = [...this.contents.ignored, ...display.warnings, ...display.offers.map(([text]) => text)];
    const note = find(root, ".settings");
    setText(answer, sentence);
    // The sentence keeps the most room that it has needed, so that a slider does not move under the hand.
    answer.style.minHeight = `${answer.getBoundingClientRect().height}px`;
    find(root, ".warnings").replaceChildren(...warnings.map((text) => element("li", {}, text)));
    setText(note, pinned.note);
    note.title = pinned.note;
    find(root, "footer a").setAttribute("href", `${ROOT}${this.view}?${query}`);
  }

  /** @param {State} state */
  async #entered(state) {
    this.root.ariaBusy = "true";
    showProgress(this.root, state, this.#shown?.next ?? null);
    await this.charts.paint();
    this.root.ariaBusy = String(this.loop.isWorking);
  }
}

/**
 * The old chart stays, dimmed, while there is a problem.
 * @param {HTMLElement} root
 * @param {string} message Empty if there is none.
 */
function report(root, message) {
  setText(find(root, ".problem"), message);
  root.classList.toggle("stale", Boolean(message));
}

/** @param {HTMLElement} root */
async function start(root) {
  const keys = location.search.slice(1) + (location.hash.includes("=") ? location.hash : "");
  const contents = await post(`embed/contents/${root.dataset.view}`, keys).catch(asRefusal);
  if (!(contents instanceof Refusal)) {
    new Embed(root, contents).open();
  } else if (contents.isPassing) {
    report(root, `${contents.reason} Epifan keeps trying.`);
    await sleep(RETRY_MILLISECONDS);
    await start(root);
  } else {
    report(root, contents.message);
    root.ariaBusy = "false";
  }
}

// A new address that differs only after its # does not load by itself.
addEventListener("hashchange", () => location.reload());
start(find(document, ".embed"));
