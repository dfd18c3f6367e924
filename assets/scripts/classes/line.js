// A page's line to its room. It asks every few seconds, so that no request holds one of the server's threads.

import { asJson, asRefusal, readJson, Refusal, request } from "../base/server.js";

/** @import { Screen } from "./types.js" */

const NO_ROOM = 404;
const TOO_OFTEN = 429;
const MILLISECONDS_FOR_A_REPLY = 15000; // A phone that changes networks may never hear that its request was lost.

/** @param {unknown} error */
export const saysEnded = (error) => error instanceof Refusal && error.status === NO_ROOM;

/** @param {Refusal} refusal */
export const mayPass = (refusal) => refusal.isPassing || refusal.status === TOO_OFTEN;

/**
 * @param {string} action A route under /_epifan/class.
 * @param {object} body
 */
export async function call(action, body) {
  const signal = AbortSignal.timeout?.(MILLISECONDS_FOR_A_REPLY);
  return readJson(await request(`class/${action}`, asJson(body, signal)));
}

/**
 * @template {Screen} Shown
 * @typedef {object} Listener
 * @property {(screen: Shown) => void} show Is called with each screen that is newer than the last.
 * @property {(reason: string) => void} troubled Is told why the room cannot be reached, and "" once it can be.
 * @property {() => void} ended
 */

/** @template {Screen} Shown */
export class Line {
  #revision = -1;
  #isOpen = true;

  /**
   * @param {object} credentials What every request holds.
   * @param {Listener<Shown>} listener
   */
  constructor(credentials, listener) {
    this.credentials = credentials;
    this.listener = listener;
  }

  /**
   * Shows the screen that comes back. Resolves to the refusal, if there was one other than the class's end.
   * @param {string} action
   * @param {object} details
   * @returns {Promise<Refusal | null>}
   */
  async send(action, details = {}) {
    const reply = await call(action, { ...this.credentials, ...details }).catch(asRefusal);
    if (!this.#isOpen) return null;
    if (saysEnded(reply)) {
      this.close();
      this.listener.ended();
      return null;
    }
    if (reply instanceof Refusal) return reply;
    if (reply.revision > this.#revision) {
      this.#revision = reply.revision;
      this.listener.show(reply);
    }
    return null;
  }

  /**
   * Asks until the line is closed. A page that was hidden or asleep asks as soon as it is back.
   * @param {() => Promise<Refusal | null>} ask
   * @param {number} milliseconds
   */
  async keepAsking(ask, milliseconds) {
    while (this.#isOpen) {
      const refusal = await ask();
      if (this.#isOpen) this.listener.troubled(refusal?.reason ?? "");
      await nextTurn(milliseconds);
    }
  }

  close() {
    this.#isOpen = false;
  }
}

/**
 * The wait varies, so that a class does not ask all at once.
 * @param {number} milliseconds
 * @returns {Promise<void>}
 */
function nextTurn(milliseconds) {
  return new Promise((done) => {
    const goOn = () => {
      if (document.hidden) return;
      clearTimeout(timer);
      document.removeEventListener("visibilitychange", goOn);
      done();
    };
    const timer = setTimeout(goOn, milliseconds * (0.75 + Math.random() / 2));
    document.addEventListener("visibilitychange", goOn);
  });
}
