// The answers that students choose from. They divide all that could happen into stretches, from the lowest outcome to
// the highest. The teacher words them and says where each ends, and the engine finds the one that the outcome is in.

import { button, element, findAll, setText, sleep } from "../../assets/scripts/base/dom.js";
import { shortText } from "../../assets/scripts/base/numbers.js";
import { LONGEST_TITLE, menu } from "./fields.js";

/** @typedef {[text: string, limit: number | null]} Answer The limit is a ratio, after to before. The last has none. */

/**
 * @typedef {object} Marking `_marking` in routes.py.
 * @property {number} right The place of the right answer.
 * @property {string} figures
 * @property {string[]} limits Each answer's limit, as a figure of what is predicted.
 */

const FEWEST = 2;
const MOST = 6;
const USUAL_LIMITS = [0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 1, 1.05, 1.1, 1.25, 1.5, 2, 3, 5, 10, 100];
const USUAL_SUMMARY = "Write your own answers, or keep “falls, stays, rises”";
const HOW = "List them from the lowest outcome to the highest, and say where each ends. Epifan finds the right one.";

const LIMITS_IN_WORDS = new Map([
  [0, "nothing"],
  [0.01, "a hundredth of what it was"],
  [0.1, "a tenth of what it was"],
  [0.25, "a quarter of what it was"],
  [0.5, "half of what it was"],
  [1, "just what it was"],
  [2, "twice what it was"],
]);

/** @param {number} limit */
function inWords(limit) {
  const usual = LIMITS_IN_WORDS.get(limit);
  if (usual) return usual;
  if (limit > 2) return `${shortText(limit)} times what it was`;
  const change = shortText(Math.abs(limit - 1), true);
  return limit < 1 ? `${change}% less than it was` : `${change}% more than it was`;
}

/**
 * What keeps students from using these answers, if anything does.
 * @param {Answer[]} answers
 */
export function faultOf(answers) {
  const texts = answers.map(([text]) => text.trim());
  for (const [place, [, limit]] of answers.entries()) {
    const number = place + 1;
    const twin = texts.indexOf(texts[place]) + 1;
    const earlierLimit = answers[place - 1]?.[1] ?? -Infinity;
    if (!texts[place]) return `Answer ${number} has no words. Write it, or remove it.`;
    if (twin < number) return `Answers ${twin} and ${number} say the same. Change one.`;
    if (limit !== null && limit <= earlierLimit) {
      return `Answer ${number} could never be right. Let it end higher than answer ${place}.`;
    }
  }
  return "";
}

/**
 * With a blank one at the end. The one before it now needs a limit, and gets the next round one.
 * @param {Answer[]} answers
 * @returns {Answer[]}
 */
function withAnother(answers) {
  const highest = Math.max(...answers.map(([, limit]) => limit ?? 0));
  const limit = USUAL_LIMITS.find((each) => each >= 1.5 * highest) ?? 10 * highest;
  const [lastText] = answers[answers.length - 1];
  return [...answers.slice(0, -1), [lastText, limit], ["", null]];
}

/**
 * The next answer takes over its stretch. That of the last one goes to the one before it.
 * @param {Answer[]} answers
 * @param {number} place
 * @returns {Answer[]}
 */
function without(answers, place) {
  const others = answers.toSpliced(place, 1);
  const [lastText] = others[others.length - 1];
  return others.with(-1, [lastText, null]);
}

export class StepAnswers {
  #summary = element("summary");
  #list = element("div");
  #fault = element("p", { className: "error", role: "status" });
  #add = button("Add an answer", () => this.#replace(withAnother(this.answers), this.answers.length));

  /**
   * @param {{answers?: Answer[]}} owner A step, whose `answers` it keeps up to date.
   * @param {Answer[]} usual Those of a step that has none of its own.
   * @param {{onInput: () => unknown, onChange: () => unknown}} listeners `onChange` waits until a text is finished.
   */
  constructor(owner, usual, { onInput, onChange }) {
    const how = element("p", { className: "about" }, HOW);
    this.owner = owner;
    this.usual = usual;
    this.onInput = onInput;
    this.onChange = onChange;
    this.node = element(
      "details",
      { className: "own-answers" },
      this.#summary,
      how,
      this.#list,
      this.#fault,
      this.#add,
    );
    this.node.open = Boolean(owner.answers);
    // It unfolds after the click, and often below the dialog's edge.
    this.#summary.onclick = () => sleep().then(() => this.node.scrollIntoView({ block: "nearest" }));
    this.show();
  }

  get answers() {
    return this.owner.answers ?? this.usual;
  }

  show() {
    this.#list.replaceChildren(...this.answers.map((answer, place) => this.#row(answer, place)));
    this.#add.disabled = this.answers.length >= MOST;
    this.#fault.replaceChildren();
    this.#summarise();
  }

  #summarise() {
    const words = this.owner.answers ? `Your own answers (${this.answers.length})` : USUAL_SUMMARY;
    setText(this.#summary, words);
  }

  /** @param {Marking | null} marking Null while it is not known. */
  mark(marking) {
    findAll(this.#list, ".is-right").forEach((badge, place) => (badge.hidden = place !== marking?.right));
    findAll(this.#list, ".figure").forEach((figure, place) => {
      setText(figure, marking ? `(${marking.limits[place]})` : "");
    });
  }

  /**
   * @param {Answer[]} answers
   * @param {number} focused The place of the one to go on with.
   */
  #replace(answers, focused) {
    this.#keep(answers);
    this.show();
    findAll(this.#list, "input")[Math.min(focused, answers.length - 1)].focus();
    this.onChange();
  }

  /** @param {Answer[]} answers */
  #keep(answers) {
    this.owner.answers = answers;
    this.#summarise();
    this.onInput();
  }

  #finished() {
    setText(this.#fault, faultOf(this.answers));
    this.onChange();
  }

  /**
   * @param {Answer} answer
   * @param {number} place
   */
  #row([text, limit], place) {
    const name = `answer ${place + 1}`;
    const field = element("input", { type: "text", dir: "auto", value: text, maxLength: LONGEST_TITLE });
    field.ariaLabel = `Words of ${name}`;
    field.oninput = () => this.#keep(this.answers.with(place, [field.value, this.answers[place][1]]));
    field.onchange = () => this.#finished();
    const badge = element("strong", { className: "is-right", hidden: true }, "✓ Right");
    const remove = button("×", () => this.#replace(without(this.answers, place), place), {
      ariaLabel: `Remove ${name}`,
      title: "Remove",
      disabled: this.answers.length <= FEWEST,
    });
    const stretch = limit === null ? ["Anything higher"] : this.#stretch(limit, place);
    return element(
      "div",
      { role: "group", ariaLabel: `Answer ${place + 1}` },
      element("div", { className: "words" }, `${place + 1}.`, field, badge, remove),
      element("div", { className: "stretch" }, ...stretch),
    );
  }

  /**
   * @param {number} limit A file may bring one that is not among the usual ones.
   * @param {number} place
   */
  #stretch(limit, place) {
    const limits = [...new Set([...USUAL_LIMITS, limit])].sort((one, other) => one - other);
    const choice = menu(
      `Where answer ${place + 1} ends`,
      limits.map((each) => [each, inWords(each)]),
    );
    choice.value = String(limit);
    choice.onchange = () => {
      this.#keep(this.answers.with(place, [this.answers[place][0], Number(choice.value)]));
      this.#finished();
    };
    return [place ? "From there up to" : "Anything up to", choice, element("span", { className: "figure" })];
  }
}
