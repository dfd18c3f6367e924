// A student's game in a class. Her moves go through the room, which keeps them and scores them.

import { element, find, setText } from "../../assets/scripts/base/dom.js";
import { ROOT } from "../../assets/scripts/base/server.js";
import { call, Line } from "../../assets/scripts/classes/line.js";
import { MILLISECONDS_BETWEEN_LOOKS, seatIn } from "../../assets/scripts/classes/seat.js";
import { spacedCode } from "../../assets/scripts/classes/written.js";

/** @import { Display } from "../../assets/scripts/types.js" */
/** @import { GameNews, StudentScreen } from "../../assets/scripts/classes/types.js" */

/**
 * @param {GameNews} news
 * @returns {HTMLElement[]}
 */
function resultParts({ result = [], seed = "", cuts = "" }) {
  const link = element("a", { href: `${ROOT}game?seed=${seed}&cuts=${cuts}` }, "Open this game on your own →");
  return [...result.map((line) => element("p", {}, line)), element("p", {}, link)];
}

/**
 * Returns how to make a move, or null if she must join first, which she is then sent to do.
 * @param {HTMLElement} root
 * @param {string} code
 * @param {number} weeks
 * @returns {((cuts: string[]) => Promise<{cuts: string[], display: Display}>) | null}
 */
export function playInClass(root, code, weeks) {
  const seat = seatIn(code);
  if (!seat) {
    location.replace(`${ROOT}join/${encodeURIComponent(code)}`);
    return null;
  }
  const note = element("div", { className: "class-note", role: "status" });
  let isOver = false;

  /** @param {(Node | string)[]} parts */
  function finish(parts) {
    isOver = true;
    root.classList.add("class-over");
    note.replaceChildren(...parts);
    note.scrollIntoView({ block: "center" });
  }

  /** @param {StudentScreen} screen */
  function show({ onward, isRevealed, game = {} }) {
    if (onward) location.replace(`${ROOT}join/${onward}`);
    else if (isRevealed && !isOver) finish(resultParts(game));
  }

  /** @type {Line<StudentScreen>} */
  const line = new Line(seat, {
    show,
    troubled: () => {},
    ended: () => finish(["This class has ended. ", element("a", { href: `${ROOT}game` }, "Play on your own →")]),
  });
  root.classList.add("in-class");
  find(root, "h1").after(note);
  line.keepAsking(() => line.send("follow"), MILLISECONDS_BETWEEN_LOOKS);

  return async (wanted) => {
    const reply = await call("play", { ...seat, cuts: wanted.join() });
    const cuts = reply.cuts.split(",").filter(Boolean);
    const playing = `Class ${spacedCode(code)}: keep deaths and burden low. You have one try.`;
    const finished = "Your result is in. The class's results will come on the screen.";
    if (!isOver) setText(note, cuts.length === weeks ? finished : playing);
    return { cuts, display: reply.display };
  };
}
