// The game on the projector: how far the class has come, and then everyone's result on one chart.

import { element, find, setText } from "../../assets/scripts/base/dom.js";
import { complain } from "../../assets/scripts/base/messages.js";
import { ROOT } from "../../assets/scripts/base/server.js";
import { Charts } from "../../assets/scripts/charts/charts.js";
import { GAME, ledInThisTab } from "../../assets/scripts/classes/leading.js";
import { call } from "../../assets/scripts/classes/line.js";
import { Projector, revealRow } from "../../assets/scripts/classes/projector.js";

/** @import { TeacherScreen } from "../../assets/scripts/classes/types.js" */

const TASK =
  "Keep the hospital beds from running out, with as few deaths and as little burden as you can. " +
  "Everyone meets the same luck, and has one try.";

/** @param {HTMLElement} root */
export function mount(root) {
  const led = ledInThisTab(GAME);
  if (!led) {
    find(root, ".idle").hidden = false;
    return;
  }
  const playing = find(root, ".playing");
  const progress = element("progress", { ariaLabel: "Players who have finished", value: 0 });
  const charts = new Charts(root);

  async function showStandings() {
    const display = await call("standings", projector.credentials);
    const hadFocus = playing.contains(document.activeElement);
    playing.hidden = true;
    find(root, ".standings").hidden = false;
    if (hadFocus) find(root, ".onward").focus({ preventScroll: true });
    setText(find(root, ".answer"), display.answer);
    charts.show(display.charts);
    await charts.paint();
  }

  /** @param {TeacherScreen} screen */
  function show({ isRevealed, joined, begun = 0, answered = 0 }) {
    Object.assign(progress, { max: Math.max(joined, 1), value: answered });
    setText(find(root, ".count"), `${answered} of ${joined} finished, ${begun - answered} playing`);
    if (isRevealed && !playing.hidden) showStandings().catch(complain);
  }

  const projector = new Projector(root, led, { step: 1, show, afterwards: `${ROOT}game` });
  root.classList.add("led");
  playing.append(element("p", {}, TASK), progress, revealRow(projector));
}
