// The form that makes one step of an exercise from the page behind it, and shows the engine's answer as it is filled in.

import { button, element } from "../../assets/scripts/base/dom.js";
import { asRefusal, post, Refusal } from "../../assets/scripts/base/server.js";
import { lasting } from "../../assets/scripts/base/storage.js";
import { HOW_TO_WRITE, menu, STEP_TEXTS, textField } from "./fields.js";
import { faultOf, StepAnswers } from "./step-answers.js";
import { StepChange } from "./step-change.js";

/** @import { Control } from "../../assets/scripts/controls/control.js" */
/** @import { Page } from "../../assets/scripts/page/page.js" */
/** @import { Step } from "./editor.js" */
/** @import { Answer } from "./step-answers.js" */

/** @typedef {[name: string, words: string, bestChart: string]} Measure Something that students can predict. */
/** @typedef {{measures: Measure[], usualAnswers: Answer[]}} Choices `measures` in routes.py. */

const MOST_CONTROLS = 8;
const CROWD = "crowd"; // What this chart shows can be predicted only in a scenario that draws it.

/** The boxes for the controls that students may move. */
class AllowedControls {
  /** The key whose box is ticked because it is the one that changes. */
  #changing = "";

  #summary = element("summary");

  /** @param {Control[]} controls */
  constructor(controls) {
    this.boxes = controls.map(({ name, key }) => {
      return {
        label: key.label,
        box: element("input", { type: "checkbox", value: name, onchange: () => this.#count() }),
      };
    });
    const labels = this.boxes.map(({ box, label }) => element("label", {}, box, label));
    this.node = element("details", { className: "allowed" }, this.#summary, element("div", {}, ...labels));
  }

  get names() {
    return this.#ticked.map(({ box }) => box.value);
  }

  /** @param {string} name */
  followChange(name) {
    for (const { box } of this.boxes) {
      if (box.value === this.#changing) box.checked = false;
      if (box.value === name) box.checked = true;
    }
    this.#changing = name;
    this.#count();
  }

  get #ticked() {
    return this.boxes.filter(({ box }) => box.checked);
  }

  #count() {
    const labels = this.#ticked.map(({ label }) => label);
    for (const { box } of this.boxes) box.disabled = !box.checked && labels.length >= MOST_CONTROLS;
    this.#summary.textContent = `They may move: ${labels.join(", ") || "nothing"}`;
  }
}

export class StepForm {
  /** @type {Record<string, any>} The texts and the answers. They are kept in the browser until the step is added. */
  #texts = lasting.read("exercise-texts") ?? {};

  #verdict = element("p", { className: "verdict", role: "status" });

  /** How many answers have been asked for. Only the last one counts. */
  #answersAsked = 0;

  /**
   * @param {Page} page
   * @param {Choices} choices
   * @param {(step: Step) => void} onStep It may throw an error, whose message is shown.
   */
  constructor(page, { measures, usualAnswers }, onStep) {
    const controls = [...page.controls.byName.values()].filter((each) => {
      return !each.node.hidden && !each.key.text && !each.isAdvanced;
    });
    const cards = page.charts.all.filter(({ isSketch }) => !isSketch);
    const onInput = () => lasting.write("exercise-texts", this.#texts);
    this.page = page;
    const hasCrowd = CROWD in page.shown.display.charts;
    const ofTheCrowd = measures.filter(([, , chart]) => chart === CROWD);
    const others = measures.filter(([, , chart]) => chart !== CROWD);
    this.measures = hasCrowd ? [...ofTheCrowd, ...others] : others;
    this.allowed = new AllowedControls(controls);
    this.change = new StepChange(page, controls, () => {
      this.allowed.followChange(this.change.name);
      this.#ask();
    });
    this.measure = menu("What students predict", this.measures);
    this.chart = menu(
      "The chart",
      cards.flatMap(({ name, content }) => (content ? [[name, content.title]] : [])),
    );
    this.fields = new Map(
      Object.entries(STEP_TEXTS).map(([name, label]) => [name, textField(this.#texts, name, { label, onInput })]),
    );
    this.answers = new StepAnswers(this.#texts, usualAnswers, { onInput, onChange: () => this.#ask() });
    const howToChangeSeveral = `To change several things at once: close this, press ${page.pins.verb}, change them and come back.`;
    this.node = element(
      "section",
      {},
      element("h3", {}, "A new step"),
      this.change.node,
      element("p", { className: "about" }, howToChangeSeveral),
      element("label", {}, "Students predict what happens to", this.measure),
      element("label", {}, "They see the chart", this.chart),
      this.allowed.node,
      ...[...this.fields.values()].map(({ node }) => node),
      element("p", { className: "about" }, HOW_TO_WRITE),
      this.answers.node,
      this.#verdict,
      button("Add this step", () => this.#add(onStep).catch((error) => this.#say(error.message, true)), {
        className: "primary",
      }),
    );
    this.measure.onchange = () => this.#followMeasure();
    this.chart.onchange = () => this.#ask();
    this.allowed.followChange(this.change.name);
    this.#followMeasure();
  }

  #followMeasure() {
    const [, , bestChart] = this.measures[this.measure.selectedIndex];
    if ([...this.chart.options].some(({ value }) => value === bestChart)) this.chart.value = bestChart;
    this.#ask();
  }

  /** @param {string} text */
  #say(text, isError = false) {
    this.#verdict.textContent = text;
    this.#verdict.classList.toggle("error", isError);
  }

  /** @param {(step: Step) => void} onStep */
  async #add(onStep) {
    const fault = faultOf(this.answers.answers);
    if (fault) {
      this.#answersAsked += 1; // So that a verdict that is still on its way does not replace the message.
      throw new Error(fault);
    }
    const step = await this.#ask();
    if (!step) return;
    onStep(step);
    for (const [name, { input }] of this.fields) {
      input.value = "";
      delete this.#texts[name];
    }
    delete this.#texts.answers;
    this.answers.show();
    lasting.write("exercise-texts", this.#texts);
    this.#say("Added. Choose another change for a further step.");
  }

  /**
   * Resolves to the step, or to null if it is refused or overtaken.
   * @returns {Promise<Step | null>}
   */
  async #ask() {
    const { values, move, words } = this.change.read();
    const [measure, measureWords] = this.measures[this.measure.selectedIndex];
    const usualQuestion = `${words} What happens to ${measureWords}?`;
    const question = this.#texts.question?.trim() || usualQuestion;
    const step = { ...this.#texts, question, chart: this.chart.value, measure, controls: this.allowed.names };
    this.fields.get("question")?.input.setAttribute("placeholder", usualQuestion);
    this.#say("Working out the answer…");
    this.#answersAsked += 1;
    const number = this.#answersAsked;
    const body = JSON.stringify({ values, move, step });
    const reply = await post(`exercise/step/${this.page.config.view}`, body).catch(asRefusal);
    if (number !== this.#answersAsked) return null;
    if (reply instanceof Refusal) {
      this.#say(reply.message, true);
      this.answers.mark(null);
      return null;
    }
    const [rightWords] = this.answers.answers[reply.right];
    this.answers.mark(reply);
    // Her words may run right to left, within a line that does not.
    this.#verdict.replaceChildren("The answer: ", element("bdi", {}, rightWords), `. ${reply.figures}`);
    return reply.step;
  }
}
