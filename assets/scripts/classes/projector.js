// What the teacher's screen has in any class: the invitation, and a bar that keeps the code in view.

import { actionButton } from "../base/actions.js";
import { button, element, find, setText } from "../base/dom.js";
import { complain, openDialog, showDialog, toast } from "../base/messages.js";
import { csvCell, saveCsv } from "../base/saving.js";
import { asRefusal, post, Refusal, ROOT } from "../base/server.js";
import { session } from "../base/storage.js";
import { isPresenting, togglePresenter } from "../base/theme.js";
import { stopLeading, wholeLecture } from "./leading.js";
import { call, Line, saysEnded } from "./line.js";
import { spacedCode } from "./written.js";

/** @import { Shareable } from "../sharing/links.js" */
/** @import { Led } from "./leading.js" */
/** @import { TeacherScreen } from "./types.js" */

const MILLISECONDS_BETWEEN_LOOKS = 1000;
const BYTE_ORDER_MARK = "\ufeff"; // Without it, Excel misreads every letter outside ASCII.

/**
 * What a student types: the link without its scheme and its code. It may break only after a dot or before a slash.
 * @param {string} link
 */
function shortAddress(link) {
  const parts = link.replace(/^https?:\/\/|\/\w+$/g, "").split(/(?<=[a-z]\.)|(?=\/)/);
  return element("b", { className: "address" }, ...parts.flatMap((part) => [part, element("wbr")]));
}

/** @param {number} joined */
const joinedText = (joined) => (joined === 1 ? "1 has joined" : `${joined} have joined`);

/** @param {Led} led */
async function saveTally({ code, key }) {
  /** @type {(string | number)[][]} */
  const rows = await call("tally", { code, key });
  const [first, ...others] = rows.map((row) => row.map(csvCell).join());
  saveCsv([BYTE_ORDER_MARK + first, ...others], `epifan-class-${code}.csv`);
}

export class Projector {
  /** @type {(Shareable & {is_local?: boolean}) | undefined} */
  #shared;

  #joined = 0;
  #bar = element("header", { className: "class-bar" });
  #count = element("span", { className: "joined" });

  /** @type {number | null} The step to which the class is yet to be moved. */
  #moveTo;

  /**
   * @param {HTMLElement} root The page, with which this ends.
   * @param {Led} led
   * @param {{step: number, show: (screen: TeacherScreen) => void, afterwards: string}} page `afterwards` is the
   *   address to go to when she ends the class.
   */
  constructor(root, led, page) {
    this.root = root;
    this.led = led;
    this.page = page;
    this.credentials = { code: led.code, key: led.key };
    this.#moveTo = page.step;
    /** @type {Line<TeacherScreen>} */
    this.line = new Line(this.credentials, {
      show: (screen) => this.#show(screen),
      troubled: (reason) => this.#showCount(reason ? "Reconnecting…" : joinedText(this.#joined)),
      ended: () => this.#leave(),
    });
    this.#enlarge();
    this.#buildBar();
    // Back and Forward may bring the page back as it was, without running its scripts again.
    addEventListener("pageshow", () => {
      this.#moveTo = page.step;
    });
    this.line.keepAsking(() => this.#ask(), MILLISECONDS_BETWEEN_LOOKS);
  }

  async reveal() {
    const refusal = await this.line.send("reveal", { step: this.page.step });
    if (refusal) complain(refusal);
  }

  async #ask() {
    if (!this.root.isConnected) {
      this.line.close();
      this.#bar.remove();
      return null;
    }
    const step = this.#moveTo;
    const refusal = await (step === null ? this.line.send("watch") : this.line.send("move", { step }));
    if (refusal) return refusal;
    this.#moveTo = null;
    return this.#shared ? null : this.#fetchCode();
  }

  /** @param {TeacherScreen} screen */
  #show(screen) {
    this.#joined = screen.joined;
    this.#showCount(joinedText(screen.joined));
    if (screen.step === this.page.step) this.page.show(screen);
  }

  /** @param {string} text */
  #showCount(text) {
    setText(this.#count, text);
    const inInvitation = document.querySelector(".invitation .joined");
    if (inInvitation) setText(inInvitation, text);
  }

  #enlarge() {
    if (isPresenting()) return;
    togglePresenter();
    session.write("enlarged-for-class", true);
  }

  #buildBar() {
    const theme = Object.assign(actionButton("◐", "theme"), { ariaLabel: "Dark mode" });
    const tally = button("Download tally", () => this.#offerTallies());
    const end = button("End class", () => this.#askToEnd());
    this.#bar.append(element("div", { className: "way-in" }), this.#count, tally, end, theme);
    find(document, ".top").after(this.#bar);
  }

  async #fetchCode() {
    const { code, invitation } = this.led;
    const shared = await post("code", `${location.origin}${ROOT}join/${code}${invitation}`).catch(asRefusal);
    if (shared instanceof Refusal) return shared;
    this.#shared = shared;
    const picture = element("img", { src: shared.code, alt: "Show the QR code on the whole screen" });
    find(this.#bar, ".way-in").replaceChildren(
      element("button", { type: "button", title: picture.alt, onclick: () => this.#invite(shared) }, picture),
      element("p", {}, "Join at ", shortAddress(shared.link)),
      element("b", { className: "room-code" }, spacedCode(code)),
    );
    if (session.read("invite")) this.#invite(shared);
    return null;
  }

  /** @param {Shareable & {is_local?: boolean}} shared */
  #invite({ link, code, advice, command, is_local: isLocal }) {
    const close = button("Continue", () => dialog.close(), { className: "primary", autofocus: true });
    const warning = element("div", { className: "advice" }, advice, command ? element("pre", {}, command) : "");
    const words = [
      element("h2", {}, "Scan to join, or go to"),
      element("p", {}, shortAddress(link)),
      element("p", {}, "and type"),
      element("p", { className: "room-code" }, spacedCode(this.led.code)),
      isLocal ? warning : "",
      element("p", { className: "last" }, element("span", { className: "joined" }, joinedText(this.#joined)), close),
    ];
    const picture = element("img", { src: code ?? "", alt: "QR code that joins this class" });
    const dialog = openDialog("invitation", "Join this class", picture, element("div", {}, ...words));
    dialog.addEventListener("close", () => session.write("invite", null));
  }

  /** One file a click, since a browser may silently block several at once. */
  #offerTallies() {
    if (wholeLecture(this.led).length === 1) {
      saveTally(this.led).catch(complain);
      return;
    }
    const heading = "Download a tally";
    showDialog("ending", heading, element("h2", {}, heading), this.#tallies());
  }

  #tallies() {
    const items = wholeLecture(this.led).map((led) => {
      const label = ["Download: ", element("bdi", {}, led.title ?? spacedCode(led.code))];
      return element(
        "li",
        {},
        element("button", { type: "button", onclick: () => saveTally(led).catch(complain) }, ...label),
      );
    });
    return element("ul", { className: "tallies" }, ...items);
  }

  #askToEnd() {
    const dialog = openDialog(
      "ending",
      "End this class?",
      element("h2", {}, "End this class?"),
      element("p", {}, "Its code stops working, and these answers are deleted. Download any that you want to keep."),
      this.#tallies(),
      button("End class", () => this.#end().finally(() => dialog.close()), { className: "primary" }),
      button("Cancel", () => dialog.close()),
    );
  }

  async #end() {
    // The one on screen goes last, since this page leaves as soon as that has ended.
    for (const led of wholeLecture(this.led).reverse()) {
      const reply = await call("end", { code: led.code, key: led.key }).catch(asRefusal);
      if (reply instanceof Refusal && !saysEnded(reply)) {
        toast(reply.message, { stay: true });
        return;
      }
      stopLeading(led);
    }
    this.#leave();
  }

  #leave() {
    this.line.close();
    stopLeading(this.led);
    if (session.read("enlarged-for-class") && isPresenting()) togglePresenter();
    session.write("enlarged-for-class", null);
    location.assign(this.page.afterwards);
  }
}

/**
 * How many have answered, and the button that reveals.
 * @param {Projector} projector
 */
export function revealRow(projector) {
  const reveal = button("Reveal", () => projector.reveal(), { className: "primary" });
  return element("div", { className: "reveal" }, element("p", { className: "count", role: "status" }), reveal);
}
