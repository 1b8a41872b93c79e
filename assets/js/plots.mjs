// Draws the figures that arrive, one at a time, and marks every plot that is out of date.

import { showTable } from "./exports.mjs";
import { dress, forgetTheme, render } from "./graph.mjs";
import { placeHandle } from "./handles.mjs";
import { showLegend } from "./legend.mjs";
import { $, $$, pause, until, write } from "./page.mjs";
import { loadFilm, showFrame } from "./race.mjs";
import { onChange, state } from "./state.mjs";
import { nextToDraw, offerTurn, watchSight } from "./turns.mjs";

let pictures = {}; // by plot: { figure, handles, signature, drawn, report }
let lookedLike = "";
let drawing = false;
let retryTimer;

export const cardOf = (plot) => $(`.plot[data-plot=${plot}]`);
export const graphOf = (card) => $(".js-plotly-plot", card);
export const forgetPlots = () => (pictures = {});
export const signatures = () =>
  Object.fromEntries(Object.entries(pictures).map(([plot, { signature }]) => [plot, signature ?? ""]));

export const finishedPlots = () =>
  Object.keys(pictures).filter((plot) => pictures[plot].upToDate && pictures[plot].report.state === "ready");

export function markStale() {
  for (const card of $$(".plot")) {
    if (card.dataset.state === "ready") card.dataset.state = "checking";
  }
  for (const picture of Object.values(pictures)) picture.upToDate = false;
  $("#sentence").ariaBusy = true;
}

export function showPlots(reports, upToDate, only) {
  for (const card of $$(".plot")) {
    const plot = card.dataset.plot;
    const report = reports[plot];
    if (only && plot !== only) continue;
    card.hidden = !report;
    if (!report) continue;
    const picture = (pictures[plot] ??= {});
    if (report.figure) Object.assign(picture, report, { drawn: false });
    Object.assign(picture, { report, upToDate });
    showState(card, picture);
  }
  if (!only) offerTurn();
  drawNext();
}

function showState(card, { report, drawn, upToDate }) {
  const waiting = report.state === "pending";
  const partial = report.state === "sketch" || (waiting && report.signature && drawn);
  const ready = drawn && upToDate ? "ready" : "checking";
  card.dataset.state = report.state === "ready" ? ready : partial ? "refining" : report.state;
  card.style.setProperty("--progress", report.progress ?? 0);
  const percent = Math.round(100 * report.progress);
  const progress = `${partial ? "Refining" : "Solving"}${percent ? ` ${percent}%` : "…"}`;
  write($(".working", card), { pending: progress, sketch: "Sketch", failed: "Not solved" }[report.state] ?? "");
  const summary = report.message ?? report.summary;
  if (summary !== undefined) write($(".summary", card), summary);
  if (card.dataset.state === "ready") showTable(card);
}

const undrawn = () => Object.keys(pictures).filter((plot) => pictures[plot].figure && !pictures[plot].drawn);

async function drawNext() {
  if (drawing) return;
  drawing = true;
  clearTimeout(retryTimer);
  try {
    for (let plot; (plot = nextToDraw(undrawn())); ) await draw(plot, pictures[plot]);
  } finally {
    drawing = false;
  }
  if (undrawn().length) retryTimer = setTimeout(drawNext, 30);
}

async function draw(plot, picture) {
  const card = cardOf(plot);
  const gone = () => pictures[plot] !== picture || !card?.isConnected;
  await until(() => gone() || card.hidden || graphOf(card)?._fullLayout);
  const { figure, signature, film } = picture;
  if (gone() || card.hidden) return void (delete pictures[plot]);

  const graph = graphOf(card);
  const dressed = dress(figure);
  if (!graph.dataset.watched) {
    graph.dataset.watched = "yes";
    watchSight(card);
    graph.on("plotly_afterplot", () => decorate(card));
  }
  showLegend(card, dressed.data);
  await render(graph, dressed);
  if (gone()) return;
  picture.drawn = picture.signature === signature;
  card.classList.add("drawn");
  if (film) loadFilm(card, film, signature);
  decorate(card);
  showState(card, picture);
}

function decorate(card) {
  placeHandle(card, pictures[card.dataset.plot]?.handles);
  showFrame(card);
}

function redrawAll() {
  forgetTheme();
  for (const picture of Object.values(pictures)) picture.drawn = false;
  drawNext();
}

// The screens for which theme.css and page.css change a colour or the zoom.
for (const screen of ["prefers-color-scheme: dark", "min-width: 1700px", "min-width: 900px"]) {
  matchMedia(`(${screen})`).addEventListener("change", redrawAll);
}
onChange(() => {
  const look = `${state.flags.has("projector")} ${state.flags.has("hold")}`;
  if (look !== lookedLike) queueMicrotask(redrawAll);
  lookedLike = look;
  for (const [plot, { handles }] of Object.entries(pictures)) placeHandle(cardOf(plot), handles);
});
