// Keeps one request in flight. The newest settings go next, so a drag builds no queue.

import { tellComponents } from "./dash_private.mjs";
import { $, $$, page, say, store } from "./dom.mjs";
import { isDragging, onRelease, REST_MILLISECONDS } from "./hand.mjs";
import { plotsInSight, redrawSoon, showPlots } from "./plots.mjs";
import { keepPrediction } from "./predictions.mjs";
import { query, settings } from "./settings.mjs";

const TYPING_MILLISECONDS = 450;
const PATIENCE_MILLISECONDS = [3000, 5000, 8000]; // for a reply, by the number of tries before
const SENDING_MILLISECONDS = 4; // drawing waits this long, so that it overlaps with the round trip

const visitor = crypto.getRandomValues(new Uint32Array(3)).join("");
/** @type {Exchange} */
let last = { number: 0, opening: 0, subject: "", question: "", tries: 0, at: 0, memory: {} };
let timer = 0;

addEventListener("wake", () => gate());
onRelease(() => setTimeout(gate));

/** Dash calls this with every reply. @type {(request: unknown, outputs?: {reply?: {data: Reply}}) => void} */
export function onReply(_request, outputs) {
  const reply = outputs?.reply?.data;
  if (reply?.number !== last.number || last.opening !== page().opening) return;
  last = { ...last, reply, memory: reply.memory, at: performance.now(), tries: 0 };
  $("#notice-server").textContent = reply.notice ?? "";
  for (const box of $$(".box input")) box.setAttribute("aria-invalid", reply.invalid.includes(box.name));
  if (reply.right && settings.prediction !== null) keepPrediction(settings.prediction, reply.right);
  gate(reply.plots);
  if (!isDragging()) setTimeout(tellComponents); // a sentence that is no longer busy must be the new one
}

/** @param {Reply["plots"]} [reports] those that have just come */
export function gate(reports) {
  if (settings.opening !== page()?.opening) return;
  const { opening, typed, prediction } = settings;
  const subject = JSON.stringify([opening, query(), typed]);
  showPlots(subject, reports, last.subject);
  // While it is busy, a screen reader does not read out every sentence of a drag.
  if (reports || subject !== last.subject) {
    $("#sentence").setAttribute("aria-busy", !(reports && last.reply?.sentenceIsFinal && subject === last.subject));
  }

  const request = { query: query(), typed, prediction, plots: plotsInSight(), dragging: isDragging() };
  const question = JSON.stringify([opening, request]);
  const [now, inFlight] = [performance.now(), !last.reply && opening === last.opening];
  let due = settings.editing ? settings.typedAt + TYPING_MILLISECONDS : now;
  if (inFlight) due = last.at + (PATIENCE_MILLISECONDS[last.tries] ?? Math.max(...PATIENCE_MILLISECONDS));
  else if (question === last.question) due = last.at + 1000 * (last.reply?.pause ?? Infinity);

  if (due <= now) {
    if (inFlight) $("#notice-server").textContent = say("connectionLost");
    const memory = opening === last.opening ? last.memory : {};
    last = { number: last.number + 1, opening, subject, question, tries: inFlight ? last.tries + 1 : 0, at: now, memory };
    store("request", { ...request, typed: { ...typed }, number: last.number, visitor, memory });
    due = now + PATIENCE_MILLISECONDS[0];
  }
  if (request.dragging) due = Math.min(due, now + REST_MILLISECONDS);
  clearTimeout(timer);
  if (due < Infinity) timer = setTimeout(gate, due - now + 1);
  redrawSoon(SENDING_MILLISECONDS);
}
