// The Share and Export menus, and the buttons above each chart. What is seldom used loads when it is first asked for.

import { onAction } from "../base/actions.js";
import { toast } from "../base/messages.js";
import { copy } from "../base/saving.js";
import { onAnswered, onFinished } from "../page/current.js";
import { makeFilePicker, saveExport } from "./files.js";

const picker = makeFilePicker();

onAction("load", () => picker.click());
onAnswered("save", (page) => saveExport(page, "file", ".json"));
onAnswered("csv", (page) => saveExport(page, "csv", ".csv"));

onAnswered("copy", async (page) => {
  await copy(page.link);
  toast("Link copied.");
});

onAnswered("code", async (page) => {
  const { shortLink, showCode } = await import("./links.js");
  showCode(await shortLink(page));
});

onAnswered("embed", async (page) => {
  const { showEmbed } = await import("./embed.js");
  await showEmbed(page);
});

onAnswered("notebook", async (page) => {
  const { showNotebook } = await import("./links.js");
  await showNotebook(page);
});

onFinished("brief", async (page) => {
  const { showBrief } = await import("./brief.js");
  await showBrief(page);
});

onFinished("data", async (page, button) => {
  const { showData } = await import("../charts/data-dialog.js");
  const { content, name } = page.charts.around(button);
  if (content) showData(content, `${page.fileName}-${name}`);
});

for (const format of /** @type {const} */ (["png", "svg"])) {
  onFinished(format, async (page, button) => {
    const { savePicture } = await import("./pictures.js");
    const { content, name } = page.charts.around(button);
    if (content) await savePicture(content, format, `${page.fileName}-${name}`);
  });
}
