// Brings to life a page that Dash has laid out, and hands it to the scripts in its own folder.

import { whenPresent } from "./base/dom.js";
import { loadEditorsFor } from "./controls/control.js";
import "./page/actions.js";
import { currentPage, setCurrentPage } from "./page/current.js";
import { Page } from "./page/page.js";

/** @import { PageConfig } from "./types.js" */

/**
 * @typedef {object} PageScript What a page's own module may export.
 * @property {(page: Page) => void} [prepare] Runs before the first scenario is opened.
 * @property {(page: Page) => void} [mount] Runs after that, and before the first reply is shown.
 */

/** @param {string} path From the top of the project, whose folders the addresses of scripts mirror. */
const load = (path) => import(`../../${path}`);

/** @param {PageConfig} config */
async function mountView(config) {
  /** @type {PageScript[]} */
  const scripts = await Promise.all(config.scripts.map(load));
  await loadEditorsFor(config.keys);
  // Dash may call before the whole layout is in the document. The method's card comes last.
  const root = await whenPresent(`.page.${config.view}:has(.method)`);
  currentPage()?.close();
  const page = new Page(root, config);
  setCurrentPage(page);
  scripts.forEach((script) => script.prepare?.(page));
  page.start();
  scripts.forEach((script) => script.mount?.(page));
}

/**
 * A page with no view has one script, whose `mount` takes the page's node and its config.
 * @param {PageConfig | {script: string}} config
 */
export async function mount(config) {
  if ("script" in config) {
    const script = await load(config.script);
    script.mount(await whenPresent("main"), config);
  } else {
    await mountView(config);
  }
  return dash_clientside.no_update;
}
