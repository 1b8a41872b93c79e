// A plot's table and files, which the server makes.

import { $, on, say, sleep, toast } from "./dom.mjs";
import { figureFor } from "./figures.mjs";
import { lessonInLink } from "./links.mjs";
import { plots } from "./plots.mjs";
import { askAndWait, visitor } from "./server.mjs";
import { act, plotQuery, query } from "./settings.mjs";

const PAUSE_MILLISECONDS = 300;

/** @param {HTMLElement} card */
function askForTable(card) {
  if (!$(".data", card).open || card.dataset.state !== "ready") return;
  dash_clientside.set_props({ type: "table-query", key: card.dataset.plot }, { data: plotQuery() });
}

on("statechange", ".plot", askForTable);
on("toggle", ".data", (section) => askForTable(section.closest(".plot")));

/** Of the settings as they are now, once that plot is solved. @type {(plot: Plot, kind: string) => Promise<void>} */
async function download(plot, kind) {
  const question = { visitor: `${visitor}file`, query: query() + lessonInLink(), href: location.href, plot: plot.key, kind };
  let answer;
  while ((answer = await askAndWait("file", question))?.isPending) await sleep(PAUSE_MILLISECONDS);
  if (answer?.message) toast(answer.message);
  if (!answer?.figure) return;
  Plotly.downloadImage(figureFor(plot, true, answer.figure), answer.options).catch(() => toast(say("failed")));
}

on("click", "[data-download]", (button) => {
  const plot = plots.find(({ card }) => card.contains(button));
  if (plot) act(() => void download(plot, button.dataset.download), button);
});
