// Share's "Save as one page": says which stops will be kept, gathers the frames, and makes the file.
// whole_page, in components/one_page/command.py, does the same for the command.

import { $, $$, on, page, say, sleep, write } from "./dom.mjs";
import { ask, visitor } from "./server.mjs";
import { act, query } from "./settings.mjs";

const PAUSE_MILLISECONDS = 200;
const SLIDERS_AT_FIRST = 2;

/** One choice of what to save. It is dropped when the choice changes, or the dialog closes.
 * @typedef {{source: {link: string, sliders: string[]}, steps: SavedStep[]}} Attempt */
/** @type {Attempt | null} */
let current = null;

/** Ends an attempt that was dropped, or that the server refused. */
class Stopped extends Error {}

/** @type {(attempt: Attempt, name: string, question?: object) => Promise<any>} */
async function askFor(attempt, name, question = {}) {
  const answer = attempt === current && (await ask(name, { visitor: `${visitor}page`, ...attempt.source, ...question }));
  if (!answer || attempt !== current) throw new Stopped();
  return answer;
}

/** @type {(attempt: Attempt, work: (attempt: Attempt) => Promise<void>) => Promise<void>} */
async function run(attempt, work) {
  try {
    await work(attempt);
  } catch (error) {
    if (attempt === current) show(`${say("failed")} ${$("#notice-server").textContent}`);
    if (!(error instanceof Stopped)) throw error;
  }
}

/** @type {(words: string, state?: {canSave?: boolean, isBusy?: boolean, file?: boolean}) => void} */
function show(words, { canSave = false, isBusy = false, file = false } = {}) {
  $("#one-page-state").textContent = words;
  $("#save-one-page").disabled = !canSave;
  [$("#save-one-page").hidden, $("#one-page-file").hidden] = [file, !file];
  $("#one-page progress").hidden = !isBusy;
  $("#one-page progress").removeAttribute("value");
}

function offerSliders() {
  const controls = page().lesson ? [] : $$(".control:not([hidden])").filter((control) => $(".track", control));
  const labels = controls.map((control, i) => {
    const box = { type: "checkbox", value: control.dataset.key, checked: i < SLIDERS_AT_FIRST };
    const label = document.createElement("label");
    label.append(Object.assign(document.createElement("input"), box), $("label > span", control).cloneNode(true));
    return label;
  });
  $("#one-page-sliders").replaceChildren(...labels);
  [$("#one-page fieldset").hidden, $("#one-page-lesson").hidden] = [!labels.length, !page().lesson];
}

function choose() {
  const link = page().lesson?.link ?? query();
  const sliders = $$("#one-page-sliders :checked").map(({ value }) => value);
  $("#one-page-lost").replaceChildren();
  run((current = { source: { link, sliders }, steps: [] }), plan);
}

/** @param {Attempt} attempt */
async function plan(attempt) {
  const [{ steps }, total] = [attempt, page().lesson?.steps.length ?? 1];
  show(say("planning"), { isBusy: true });
  const items = [];
  while (steps.length < total) {
    const { step, lost } = await askFor(attempt, "saved-plan", { step: steps.length });
    if (step) steps.push({ ...step, frames: [] });
    else await sleep(PAUSE_MILLISECONDS);
    for (const words of lost) {
      const item = document.createElement("li");
      write(item, words);
      if (total > 1) item.prepend(`${say("atStep", { number: steps.length })} `);
      items.push(item);
    }
  }
  $("#one-page-lost").replaceChildren(...items);
  const hasSliders = steps.some(({ count }) => count > 1);
  show(say(items.length ? "thinned" : hasSliders ? "everyStop" : "noSliders"), { canSave: true });
}

/** @param {Attempt} attempt */
async function save(attempt) {
  const [{ steps }, progress, pieces] = [attempt, $("#one-page progress"), {}];
  let [done, unsolved] = [0, 0];
  const total = steps.reduce((sum, { count }) => sum + count, 0);
  show(say("solving"), { isBusy: true });
  for (const [step, { stops, count, frames }] of steps.entries()) {
    while (frames.length < count) {
      const turn = await askFor(attempt, "saved-frames", { step, stops, start: frames.length });
      frames.push(...turn.frames);
      Object.assign(pieces, turn.pieces);
      unsolved += turn.unsolved;
      progress.value = (done += turn.frames.length) / total;
      if (!turn.frames.length) await sleep(PAUSE_MILLISECONDS);
    }
  }
  const content = await squeezed(JSON.stringify({ steps, pieces }));
  const plotly = await squeezed(await plotlySource());
  const { html, name } = await askFor(attempt, "saved-document");
  const whole = html.replace("<!-- plotly -->", plotly).replace("<!-- content -->", content);
  const [file, link] = [new Blob([whole], { type: "text/html" }), $("#one-page-file")];
  URL.revokeObjectURL(link.href);
  Object.assign(link, { href: URL.createObjectURL(file), download: name }).click();
  const saved = say("savedAs", { name, size: (file.size / 1e6).toFixed(1) });
  show(unsolved ? `${saved} ${say("unsolved", { count: unsolved })}` : saved, { file: true });
  link.focus();
}

/** The browser has it already, and it is most of the file. */
async function plotlySource() {
  const response = await fetch($("link[rel=preload][href*=plotly]").href);
  if (!response.ok) throw new Error(`Plotly's script was answered with ${response.status}.`);
  return response.text();
}

/** As gzip in base64. @param {string} text */
async function squeezed(text) {
  // eslint-disable-next-line compat/compat -- the dialog has checked for it
  const packed = await new Response(new Response(text).body?.pipeThrough(new CompressionStream("gzip"))).arrayBuffer();
  return btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
}

on("click", "#open-one-page", () =>
  act(() => {
    $("#share").close();
    offerSliders();
    $("#one-page").showModal();
    if ("CompressionStream" in window) choose();
    else show(say("cannotSave"));
  }),
);
on("change", "#one-page-sliders", choose);
on("click", "#save-one-page", () => {
  $("#close-one-page").focus(); // this button is about to be disabled
  if (current) run(current, save);
});
on("click", "#close-one-page", () => $("#one-page").close());
on("close", "#one-page", () => (current = null));
addEventListener("popstate", () => $("#one-page").close());
