// The button that starts a class, or returns to one that is open.

import { button } from "../base/dom.js";
import { complain } from "../base/messages.js";
import { asRefusal, Refusal } from "../base/server.js";
import { session } from "../base/storage.js";
import { lastLed, lead, ledInThisBrowser } from "./leading.js";
import { call, saysEnded } from "./line.js";

/** @import { Led } from "./leading.js" */

/**
 * @typedef {object} Start
 * @property {string} course
 * @property {string} title
 * @property {() => Promise<any>} open Asks the server for a room.
 * @property {() => string} address Of the screen from which she leads.
 */

/**
 * Has a room's phones go on to another, or with none stay. Resolves to false if that room has ended.
 * @param {Led} from
 * @param {Led} [to]
 */
async function sendOn({ code, key }, to) {
  const reply = await call("send-on", { code, key, onward: to ? to.code + to.invitation : "" }).catch(asRefusal);
  if (saysEnded(reply)) return false;
  if (reply instanceof Refusal) throw reply;
  return true;
}

/**
 * @param {Start} start
 * @returns {Promise<Led>}
 */
async function roomFor({ course, open }) {
  const known = ledInThisBrowser(course);
  if (known && (await sendOn(known))) return known;
  const { seconds, ...room } = await open();
  session.write("invite", true);
  return { ...room, course, until: Date.now() + 1000 * seconds };
}

/**
 * A class that she was leading in this tab comes along, and need not scan again.
 * @param {Start} start
 */
export async function startClass(start) {
  const previous = lastLed();
  const room = await roomFor(start);
  const led = { ...room, title: start.title, lecture: previous?.lecture ?? room.lecture ?? room.code };
  lead(led);
  if (previous && previous.code !== led.code) await sendOn(previous, led);
  location.assign(start.address());
}

/** @param {Start} start */
export function startButton(start) {
  const toStart = lastLed() ? "Bring your class here" : "Start for a class";
  const label = ledInThisBrowser(start.course) ? "Return to your class" : toStart;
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
