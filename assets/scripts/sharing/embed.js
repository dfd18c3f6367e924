// Share ▸ Embed: the choice of a chart and its sliders, their preview, and the code for a frame.

import { button, element, setText } from "../base/dom.js";
import { showDialog } from "../base/messages.js";
import { copy } from "../base/saving.js";
import { postJson, ROOT } from "../base/server.js";

/** @import { Page } from "../page/page.js" */

/**
 * @typedef {object} Offer `offer` in pages/embed/routes.py.
 * @property {string} question
 * @property {string} query The scenario's keys, and those of its pins.
 * @property {{name: string, label: string, group: string}[]} sliders
 * @property {string[]} suggested
 * @property {number} most How many sliders there may be.
 * @property {{text: string, warns: boolean}[]} advice
 */

const SIZE = { width: "900", height: "500" };

/** @param {Page} page */
function chartMenu({ charts }) {
  const drawn = charts.all.filter(({ isSketch, content }) => content && !isSketch);
  return element("select", {}, ...drawn.map(({ name, content }) => new Option(content?.title, name)));
}

/**
 * @param {Offer} offer
 * @param {number} place
 */
function sliderMenu({ sliders, suggested }, place) {
  const menu = element("select", {}, new Option("None", ""));
  for (const heading of new Set(sliders.map(({ group }) => group))) {
    const options = sliders.filter(({ group }) => group === heading).map(({ label, name }) => new Option(label, name));
    menu.append(element("optgroup", { label: heading }, ...options));
  }
  menu.value = suggested[place] ?? "";
  return menu;
}

class EmbedDialog {
  #code = element("textarea", { readOnly: true, rows: 4, spellcheck: false });
  #preview = element("div", { className: "shown", role: "group", ariaLabel: "Preview" });
  #status = element("p", { role: "status" });

  /**
   * @param {Page} page
   * @param {Offer} offer
   */
  constructor(page, offer) {
    this.view = page.config.view;
    this.offer = offer;
    this.chart = chartMenu(page);
    this.sliders = Array.from({ length: offer.most }, (_, place) => sliderMenu(offer, place));
  }

  open() {
    const choices = element(
      "div",
      { onchange: () => this.#show() },
      element("label", {}, "Chart", this.chart),
      ...this.sliders.map((menu, place) => element("label", {}, `Slider ${place + 1}`, menu)),
    );
    const advice = this.offer.advice.map(({ text, warns }) => element("li", { className: warns ? "warns" : "" }, text));
    const copying = element(
      "div",
      { className: "copying" },
      element("ul", { className: "cautions" }, ...advice),
      element("label", {}, "The code to paste into your page", this.#code),
      button("Copy code", () => this.#copy(this.#code.value, "Code copied."), { className: "primary" }),
      button("Copy address only", () => this.#copy(this.#address, "Address copied.")),
      this.#status,
    );
    const parts = element("div", { className: "making" }, choices, copying, this.#preview);
    this.#code.onfocus = () => this.#code.select();
    showDialog("embedding", "Embed a chart", element("h2", {}, "Embed a chart"), parts);
    this.#show();
  }

  get #sliderNames() {
    return this.sliders.map(({ value }) => value).filter(Boolean);
  }

  get #address() {
    const names = this.#sliderNames.join();
    const keys = [`chart=${this.chart.value}`, names && `sliders=${names}`, this.offer.query].filter(Boolean);
    return `${location.origin}${ROOT}embed/${this.view}?${keys.join("&")}`;
  }

  #show() {
    const title = `${this.offer.question} ${this.chart.selectedOptions[0].text}`;
    // A new frame each time, since a new address in the old one would be a step for the browser's Back.
    const frame = element("iframe", { src: this.#address, title, ...SIZE });
    frame.setAttribute("style", "max-width: 100%; border: 0");
    this.#code.value = frame.outerHTML;
    this.#preview.replaceChildren(frame);
    setText(this.#status, "");
    const chosen = this.#sliderNames;
    for (const menu of this.sliders) {
      for (const option of menu.options) option.disabled = !option.selected && chosen.includes(option.value);
    }
  }

  /**
   * @param {string} text
   * @param {string} done
   */
  async #copy(text, done) {
    const message = await copy(text).then(
      () => done,
      (error) => error.message,
    );
    setText(this.#status, message);
  }
}

/** @param {Page} page */
export async function showEmbed(page) {
  const ofTheLesson = page.config.lesson ? [...page.controls.byName.keys()] : [];
  const moved = [...[...page.entered].reverse(), ...ofTheLesson];
  const wish = { query: page.shown.query, origin: location.origin, moved };
  /** @type {Offer} */
  const offer = await postJson(`embed/offer/${page.config.view}`, wish);
  // A lesson's chart may not follow the other sliders of its page.
  if (page.config.lesson) offer.suggested = offer.suggested.filter((name) => ofTheLesson.includes(name.split(".")[0]));
  new EmbedDialog(page, offer).open();
}
