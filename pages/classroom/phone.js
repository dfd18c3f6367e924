// The page at /join: a student gives the code, and then follows her teacher's step.

import { element, find, setText, sleep } from "../../assets/scripts/base/dom.js";
import { toast } from "../../assets/scripts/base/messages.js";
import { asRefusal, Refusal, ROOT } from "../../assets/scripts/base/server.js";
import { call, Line, mayPass, saysEnded } from "../../assets/scripts/classes/line.js";
import { forgetSeat, MILLISECONDS_BETWEEN_LOOKS, seatFor, seatIn } from "../../assets/scripts/classes/seat.js";
import { spacedCode } from "../../assets/scripts/classes/written.js";
import { endedParts, lessonParts, markChoice } from "./phone-screens.js";

/** @import { Seat } from "../../assets/scripts/classes/seat.js" */
/** @import { StudentScreen } from "../../assets/scripts/classes/types.js" */

const CODE_LENGTH = 6; // as in service/rooms/codes.py
const JOIN = `${ROOT}join`;

const main = find(document, "main");

/**
 * Focus goes to the heading, so that a screen reader starts at the new screen and Tab leads to its answers.
 * @param {(Node | string)[]} parts
 */
function replaceScreen(parts) {
  main.replaceChildren(...parts);
  const heading = find(main, "h1");
  heading.tabIndex = -1;
  heading.focus();
}

class Student {
  /** @type {StudentScreen | undefined} */
  #screen;

  /** @type {{step: number, answer: number} | null} A choice that the server has yet to confirm. */
  #unsent = null;

  #isSending = false;

  /** @param {Seat} seat */
  constructor(seat) {
    this.seat = seat;
    /** @type {Line<StudentScreen>} */
    this.line = new Line(seat, {
      show: (screen) => this.#show(screen),
      troubled: (reason) => this.#showRoom(reason ? "Reconnecting…" : `Class ${spacedCode(seat.code)}`),
      ended: () => this.#ended(),
    });
    history.replaceState(seat, "", `${JOIN}/${seat.code}`);
    this.line.keepAsking(() => this.line.send("follow"), MILLISECONDS_BETWEEN_LOOKS);
  }

  /** @param {string} text */
  #showRoom(text) {
    setText(find(document, ".room"), text);
  }

  /** @param {StudentScreen} screen */
  #show(screen) {
    if (screen.onward || screen.game) {
      this.line.close();
      location.replace(screen.onward ? `${JOIN}/${screen.onward}` : `${ROOT}game?class=${this.seat.code}`);
      return;
    }
    const isSame = this.#screen?.step === screen.step && this.#screen.isRevealed === screen.isRevealed;
    this.#screen = screen;
    if (!isSame) replaceScreen(lessonParts(screen, (answer) => this.#choose(screen.step, answer)));
    this.#showChoice();
  }

  #showChoice() {
    const screen = this.#screen;
    if (!screen?.question || screen.isRevealed) return;
    const unsent = this.#unsent?.step === screen.step ? this.#unsent : null;
    markChoice(main, unsent?.answer ?? screen.question.vote ?? null, { isSent: !unsent });
  }

  /**
   * Choices go one at a time, so the last one made is the one that counts.
   * @param {number} step
   * @param {number} answer
   */
  async #choose(step, answer) {
    this.#unsent = { step, answer };
    this.#showChoice();
    if (this.#isSending) return;
    this.#isSending = true;
    while (this.#unsent) await this.#send(this.#unsent);
    this.#isSending = false;
    this.#showChoice();
  }

  /** @param {{step: number, answer: number}} choice */
  async #send(choice) {
    const refusal = await this.line.send("vote", choice);
    if (refusal && mayPass(refusal)) {
      await sleep(MILLISECONDS_BETWEEN_LOOKS * Math.random());
      return;
    }
    if (this.#unsent === choice) this.#unsent = null;
    if (refusal) toast(refusal.message);
  }

  #ended() {
    const screen = this.#screen;
    this.#screen = undefined;
    this.#showRoom("");
    forgetSeat(this.seat.code);
    history.replaceState(null, "", JOIN);
    // She may still be reading how she did.
    if (screen?.recap) main.append(element("p", { className: "state" }, "This class has ended."));
    else replaceScreen(endedParts());
  }
}

/**
 * Resolves to why she could not join, or to "" once she has.
 * @param {string} typed A code, perhaps with the invitation that a QR code adds.
 */
async function join(typed) {
  const letters =
    typed
      .normalize("NFKC")
      .toUpperCase()
      .match(/[A-Z0-9]/g) ?? [];
  const code = letters.slice(0, CODE_LENGTH).join("");
  const isNew = !seatIn(code);
  const seat = seatFor(code);
  const reply = await call("join", { code: typed, seat: seat.seat }).catch(asRefusal);
  if (!(reply instanceof Refusal)) {
    new Student(seat);
    return "";
  }
  if (isNew && !reply.isPassing) forgetSeat(code);
  return reply.message;
}

/**
 * A phone that has a seat does not join again. A whole hall that woke after the class would count as wrong codes.
 * @param {string} code
 */
async function rejoin(code) {
  const seat = seatIn(code);
  if (!seat) return join(code);
  const reply = await call("follow", seat).catch(asRefusal);
  if (!saysEnded(reply)) {
    new Student(seat);
    return "";
  }
  forgetSeat(code);
  return "That class has ended.";
}

/**
 * @param {string} typed
 * @param {string} problem
 */
function askForCode(typed, problem) {
  const error = element("p", { id: "problem", className: "problem", role: "alert" }, problem);
  const field = element("input", { id: "code", type: "text", value: typed, maxLength: 30, autocomplete: "off" });
  Object.assign(field, { autocapitalize: "characters", spellcheck: false, enterKeyHint: "go" });
  field.setAttribute("autocorrect", "off");
  field.setAttribute("aria-describedby", error.id);
  field.oninput = () => setText(error, "");
  const label = element("label", { htmlFor: field.id }, "The code on your teacher's screen");
  const form = element("form", {}, label, field, error, element("button", { className: "primary" }, "Join"));
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (form.ariaBusy === "true") return;
    form.ariaBusy = "true";
    setText(error, await join(field.value));
    form.ariaBusy = "false";
  };
  const privacy = element("p", { className: "state" }, "You need no account, and nobody sees which answer is yours.");
  main.replaceChildren(element("h1", {}, "Join a class"), form, privacy);
  field.focus();
}

async function start() {
  const inAddress = location.pathname.slice(JOIN.length).replace(/%20|\//g, "");
  const problem = inAddress ? await rejoin(inAddress) : "";
  if (problem || !inAddress) askForCode(inAddress.slice(0, CODE_LENGTH), problem);
}

start();
