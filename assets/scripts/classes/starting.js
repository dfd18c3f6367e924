// The button that starts a class, or returns to one that is open.

import { button } from "../base/dom.js";
import { complain } from "../base/messages.js";
import { asRefusal, postJson } from "../base/server.js";
import { session } from "../base/storage.js";
import { lead, ledInThisBrowser } from "./leading.js";

/**
 * @typedef {object} Start
 * @property {string} course
 * @property {() => Promise<any>} open Asks the server for a room.
 * @property {() => string} address Of the screen from which she leads.
 */

/** @param {Start} start */
async function startClass({ course, open, address }) {
  const known = ledInThisBrowser(course);
  const watched = known && (await postJson("class/watch", { code: known.code, key: known.key }).catch(asRefusal));
  const hasEnded = watched?.status === 404;
  if (known && !hasEnded) {
    lead(known);
  } else {
    const { seconds, ...room } = await open();
    lead({ ...room, course, until: Date.now() + 1000 * seconds });
    session.write("invite", true);
  }
  location.assign(address());
}

/** @param {Start} start */
export function startButton(start) {
  const label = ledInThisBrowser(start.course) ? "Return to your class" : "Start for a class";
  const node = button(label, press, { className: "start-class" });
  async function press() {
    if (node.ariaBusy === "true") return;
    node.ariaBusy = "true";
    node.textContent = "Starting…";
    await startClass(start).catch(complain);
    node.ariaBusy = "false";
    node.textContent = label;
  }
  return node;
}
