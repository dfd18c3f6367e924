// Make an exercise: its title and steps, and its link and file. The draft stays in this browser until it is cleared.

import { button, element } from "../../assets/scripts/base/dom.js";
import { complain, showDialog } from "../../assets/scripts/base/messages.js";
import { copy, safeName, saveFile } from "../../assets/scripts/base/saving.js";
import { asRefusal, post, postJson, Refusal, ROOT } from "../../assets/scripts/base/server.js";
import { lasting } from "../../assets/scripts/base/storage.js";
import { classesAreOffered } from "../../assets/scripts/classes/leading.js";
import { startClass } from "../../assets/scripts/classes/starting.js";
import { currentPage } from "../../assets/scripts/page/current.js";
import { showCode } from "../../assets/scripts/sharing/links.js";
import { LONGEST_TITLE, STEP_TEXTS, textField } from "./fields.js";
import { faultOf, StepAnswers } from "./step-answers.js";
import { StepForm } from "./step-form.js";

/** @import { Page } from "../../assets/scripts/page/page.js" */
/** @import { Answer } from "./step-answers.js" */
/** @import { Choices } from "./step-form.js" */

/** @typedef {Record<string, any>} Step */
/** @typedef {{format: string, version: number, title: string, learnt: string, steps: Step[]}} Exercise */
/** @typedef {{code: string, exercise: Exercise}} Checked The code stands for it in a link. */

const MOST_STEPS = 12;
const ABOUT =
  "A step starts from this page as it stands. " +
  "To start one elsewhere, close this, set up any page and come back: your draft is kept.";

/** @returns {Exercise} */
const blank = () => ({ format: "epifan-exercise", version: 1, title: "", learnt: "", steps: [] });

/**
 * @param {BodyInit} body
 * @returns {Promise<Checked>}
 */
const checked = (body) => post("exercise/check", body);

/** @param {string} code */
const linkOf = (code) => `${location.origin}${ROOT}learn?exercise=${code}`;

/** @param {string} text */
const aside = (text) => element("p", { className: "about" }, text);

/** @param {Checked} finished */
function saveAsFile({ exercise: { format, version, title, steps, ...rest } }) {
  const json = JSON.stringify({ format, version, title, ...rest, steps }, null, 2);
  saveFile(new Blob([json], { type: "application/json" }), `${safeName(title) || "epifan"}.exercise.json`);
}

/** @param {Checked} finished */
function startForAClass({ code, exercise }) {
  const course = `exercise=${code}`;
  return startClass({
    course,
    title: exercise.title,
    open: () => postJson("class/open-lesson", { course }),
    address: () => linkOf(code),
  });
}

/** @param {Checked} finished */
function tryAsStudent({ code }) {
  // A browser may block the new tab.
  if (!window.open(linkOf(code))) location.assign(linkOf(code));
}

/** @param {string} command What starts a server that others can reach. */
function onlyOnThisComputer(command) {
  return (
    "It opens only on this computer. For students on your network, stop Epifan in the terminal where it runs " +
    `and start it with “${command}”. Those with an Epifan of their own can open the file, under Learn ▸ Lessons.`
  );
}

class Editor {
  /** @type {Exercise} */
  #draft = lasting.read("exercise") ?? blank();

  #whole = element("section");
  #waysOut = element("div", { className: "ways-out" });
  #status = element("p", { role: "status" });

  /** @type {Answer[]} */
  #usualAnswers = [];

  /**
   * @param {Page} page
   * @param {Choices} choices
   */
  open(page, choices) {
    this.#usualAnswers = choices.usualAnswers;
    const form = new StepForm(page, choices, (step) => this.#add(step));
    const halves = element("div", { className: "halves" }, form.node, this.#whole);
    const clear = () => this.#replaceDraft(blank(), "The draft is cleared.");
    this.#waysOut.append(
      ...(classesAreOffered() ? [this.#wayOut("Start for a class", startForAClass)] : []),
      this.#wayOut("Copy link", (finished) => this.#copyLink(finished)),
      this.#wayOut("QR code", async ({ code }) => showCode(await post("code", linkOf(code)))),
      this.#wayOut("Save file", saveAsFile),
      this.#wayOut("Try it as a student", tryAsStudent),
      button("Start a new one", clear),
    );
    showDialog("editor", "Make an exercise", element("h2", {}, "Make an exercise"), aside(ABOUT), halves);
    this.#show();
  }

  /** @param {Step} step */
  #add(step) {
    const { steps } = this.#draft;
    if (steps.length === MOST_STEPS) {
      throw new Error(`${MOST_STEPS} steps are the most. Remove one, or start another exercise.`);
    }
    this.#replaceSteps([...steps, step]);
    this.#waysOut.scrollIntoView({ block: "nearest" });
  }

  /**
   * @param {Step[]} steps
   * @param {string} [undoAs]
   */
  #replaceSteps(steps, undoAs) {
    this.#replaceDraft({ ...this.#draft, steps }, undoAs);
  }

  /**
   * @param {Exercise} draft
   * @param {string} [undoAs] A message, with which the draft that it replaces is offered back.
   */
  #replaceDraft(draft, undoAs) {
    const replaced = this.#draft;
    const undo = button("Undo", () => this.#replaceDraft(replaced));
    this.#draft = draft;
    this.#status.replaceChildren(...(undoAs ? [undoAs, undo] : []));
    this.#show();
    this.#save();
  }

  #save() {
    if (lasting.write("exercise", this.#draft)) return;
    this.#status.textContent = "This browser will not keep the draft. Save it as a file before you close this.";
  }

  #show() {
    const draft = this.#draft;
    const onInput = () => this.#save();
    const title = textField(draft, "title", { label: "Title", longest: LONGEST_TITLE, onInput });
    const learnt = textField(draft, "learnt", { label: "What was learnt, shown at the end (optional)", onInput });
    const list = element("ol", {}, ...draft.steps.map((step, place) => this.#item(step, place)));
    const noSteps = aside("It has no steps yet. Once it has one, you get its link here.");
    const rest = draft.steps.length ? [list, learnt.node, this.#waysOut] : [noSteps];
    this.#whole.replaceChildren(element("h3", {}, "Your exercise"), title.node, ...rest, this.#status);
  }

  /**
   * @param {Step} step
   * @param {number} place
   */
  #item(step, place) {
    const others = this.#draft.steps.toSpliced(place, 1);
    const summary = element("summary", { dir: "auto" }, step.question);
    const onInput = () => {
      summary.textContent = step.question;
      this.#save();
    };
    const texts = Object.entries(STEP_TEXTS).map(([name, label]) => textField(step, name, { label, onInput }).node);
    const about = aside(`From the ${step.view} page. For another change or chart, remove it and add a new step.`);
    const up = button("Move up", () => this.#replaceSteps(others.toSpliced(place - 1, 0, step)), { disabled: !place });
    const remove = button("Remove", () => this.#replaceSteps(others, `Step ${place + 1} is removed.`));
    const { node, mark } = this.#answersOf(step);
    const details = element("details", {}, summary, ...texts, node, about, up, remove);
    details.ontoggle = () => details.open && mark();
    return element("li", {}, details);
  }

  /**
   * The editor of a step's answers, and a function that has the engine mark the right one.
   * @param {Step} step
   */
  #answersOf(step) {
    const answers = new StepAnswers(step, this.#usualAnswers, { onInput: () => this.#save(), onChange: mark });
    const figures = element("p", { className: "about", role: "status" });

    async function mark() {
      const asked = answers.answers;
      const reply = await post("exercise/marking", JSON.stringify(step)).catch(asRefusal);
      const limitsOf = (/** @type {Answer[]} */ each) => each.map(([, limit]) => limit).join();
      if (limitsOf(asked) !== limitsOf(answers.answers)) return;
      const isRefused = reply instanceof Refusal;
      answers.mark(isRefused ? null : reply);
      figures.textContent = isRefused ? reply.message : reply.figures;
    }

    return { node: element("div", {}, answers.node, figures), mark };
  }

  /** Rejects if the draft is not fit for students. */
  async #checkedDraft() {
    for (const [place, { answers = this.#usualAnswers }] of this.#draft.steps.entries()) {
      const fault = faultOf(answers);
      if (fault) throw new Error(`In step ${place + 1}: ${fault}`);
    }
    const title = this.#draft.title.trim() || "An exercise";
    return checked(JSON.stringify({ ...this.#draft, title }));
  }

  /**
   * A button that has the server check the draft, and then acts on it.
   * @param {string} label
   * @param {(finished: Checked) => unknown} act
   */
  #wayOut(label, act) {
    return button(label, async () => {
      await this.#checkedDraft()
        .then(act)
        .catch((error) => this.#status.replaceChildren(error.message));
      this.#status.scrollIntoView({ block: "nearest" });
    });
  }

  /** @param {Checked} finished */
  async #copyLink({ code }) {
    const { link, command } = await post("code", linkOf(code));
    const field = element("input", { type: "text", readOnly: true, value: link, ariaLabel: "The exercise's link" });
    this.#status.replaceChildren(field);
    await copy(link);
    this.#status.prepend(command ? `Link copied. ${onlyOnThisComputer(command)}` : "Link copied.");
  }
}

/** A step starts from a page with a view, so any other page gives way to one. */
export async function openEditor() {
  const page = currentPage();
  if (!page) {
    location.assign(`${ROOT}spread#exercise`);
    return;
  }
  await page.loop.answered();
  if (page.config.lesson) {
    // A lesson shows only a few of its page's controls, so its scenario goes to the whole page.
    location.assign(`${ROOT}${page.config.view}?${page.shown.query}#exercise`);
    return;
  }
  new Editor().open(page, await post(`exercise/measures/${page.config.view}`));
}

/** @param {Blob} file */
export async function offerExercise(file) {
  const { code, exercise } = await checked(file);

  function takeAsDraft() {
    const wouldReplace = lasting.read("exercise")?.steps.length;
    if (wouldReplace && !confirm("This takes the place of the draft that you have. Go on?")) return;
    lasting.write("exercise", { ...blank(), ...exercise });
    dialog.close();
    openEditor().catch(complain);
  }

  const { length } = exercise.steps;
  const dialog = showDialog(
    "opened",
    "An exercise",
    element("h2", { dir: "auto" }, exercise.title),
    element("p", {}, `An exercise of ${length} step${length > 1 ? "s" : ""}.`),
    button("Start it", () => location.assign(linkOf(code)), { className: "primary" }),
    button("Edit it", takeAsDraft),
  );
}
