// A student's seat: a random name that her browser keeps for each class, so that she counts once however often she joins.

import { lasting } from "../base/storage.js";

const NAME_BYTES = 16;
const MOST_KEPT = 8; // classes

export const MILLISECONDS_BETWEEN_LOOKS = 2000;

/** @typedef {{code: string, seat: string}} Seat */

/** @returns {Seat[]} */
function keptSeats() {
  // Where storage is blocked, the tab's own history still outlasts a reload.
  const ofThisTab = history.state?.seat ? [{ code: history.state.code, seat: history.state.seat }] : [];
  return lasting.read("seats") ?? ofThisTab;
}

/** @param {string} code */
export const seatIn = (code) => keptSeats().find((kept) => kept.code === code);

/**
 * It is kept before the server hears of it, so that a reply which is lost does not cost a second seat.
 * @param {string} code
 * @returns {Seat}
 */
export function seatFor(code) {
  const known = seatIn(code);
  if (known) return known;
  const bytes = [...crypto.getRandomValues(new Uint8Array(NAME_BYTES))];
  const seat = { code, seat: bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("") };
  lasting.write("seats", [seat, ...keptSeats()].slice(0, MOST_KEPT));
  return seat;
}

/** @param {string} code */
export function forgetSeat(code) {
  const others = keptSeats().filter((kept) => kept.code !== code);
  lasting.write("seats", others);
}
