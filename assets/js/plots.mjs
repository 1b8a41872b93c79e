// Puts figures on screen in the theme's colours, and marks every plot that is out of date.

import { showTable } from "./exports.mjs";
import { placeHandle } from "./handles.mjs";
import { $, $$, pause, setProps, themed, until, write } from "./page.mjs";
import { loadFilm, showFrame } from "./race.mjs";
import { isMoving, onChange, state } from "./state.mjs";

let pictures = {}; // by plot: { figure, handles, signature, drawn, report }
let lookedLike = "";

export const cardOf = (plot) => $(`.plot[data-plot=${plot}]`);
export const graphOf = (card) => $(".js-plotly-plot", card);
export const forgetPlots = () => (pictures = {});
export const signatures = () =>
  Object.fromEntries(Object.entries(pictures).map(([plot, { signature }]) => [plot, signature ?? ""]));

export function markStale() {
  for (const card of $$(".plot")) {
    if (card.dataset.state === "ready") card.dataset.state = "checking";
  }
  for (const picture of Object.values(pictures)) picture.upToDate = false;
  $("#sentence").ariaBusy = true;
}

export function showPlots(reports, upToDate) {
  for (const card of $$(".plot")) {
    const plot = card.dataset.plot;
    const report = reports[plot];
    card.hidden = !report;
    if (!report) continue;
    const picture = (pictures[plot] ??= {});
    if (report.figure) Object.assign(picture, report, { drawn: false });
    Object.assign(picture, { report, upToDate });
    showState(card, picture);
  }
  drawNext();
}

function showState(card, { report, drawn, upToDate }) {
  const sketched = report.state === "pending" && report.signature && drawn;
  const ready = drawn && upToDate ? "ready" : "checking";
  card.dataset.state = report.state === "ready" ? ready : sketched ? "refining" : report.state;
  card.style.setProperty("--progress", report.progress ?? 0);
  const working = report.state === "pending" ? `${sketched ? "Refining" : "Solving"} ${Math.round(100 * report.progress)}%` : "";
  write($(".working", card), report.state === "failed" ? "Not solved" : working);
  const summary = report.message ?? report.summary;
  if (summary !== undefined) write($(".summary", card), summary);
  if (card.dataset.state === "ready") showTable(card);
}

// Drawing is the slow part of a frame. So during a drag one plot, the first that changed, is drawn
// every time, and the others take turns a few times a second.
const TURN_MILLISECONDS = 300;
let drawing = false;
let lead = null;
let lastTurn = 0;

function nextToDraw() {
  const waiting = Object.keys(pictures).filter((plot) => pictures[plot].figure && !pictures[plot].drawn);
  if (!isMoving()) lead = null;
  else if (!lead) [lead, lastTurn] = [waiting[0], performance.now()];
  const others = waiting.filter((plot) => plot !== lead);
  if (others.length && (!lead || performance.now() - lastTurn > TURN_MILLISECONDS)) {
    lastTurn = performance.now();
    return others.sort((one, other) => (pictures[one].drawnAt ?? 0) - (pictures[other].drawnAt ?? 0))[0];
  }
  return waiting.includes(lead) ? lead : null;
}

async function drawNext() {
  if (drawing) return;
  drawing = true;
  try {
    while (Object.values(pictures).some(({ figure, drawn }) => figure && !drawn)) {
      const plot = nextToDraw();
      await (plot ? draw(plot, pictures[plot]) : pause(4));
    }
  } finally {
    drawing = false;
  }
}

async function draw(plot, picture) {
  const card = cardOf(plot);
  const gone = () => pictures[plot] !== picture || !card?.isConnected;
  await until(() => gone() || card.hidden || graphOf(card)?._fullLayout);
  const { figure, signature, film } = picture;
  if (gone() || card.hidden) return void (delete pictures[plot]);

  const graph = graphOf(card);
  const dressed = dress(figure);
  if (state.flags.has("hold") && picture.drawnAt) {
    for (const axis of ["xaxis", "yaxis"]) {
      const was = graph._fullLayout[axis];
      if (was.title.text === dressed.layout[axis].title.text) dressed.layout[axis].range = [...was.range];
    }
  }
  if (!graph.dataset.watched) {
    graph.dataset.watched = "yes";
    graph.on("plotly_afterplot", () => decorate(card));
  }
  const stamp = (dressed.layout.meta = `${signature} ${performance.now()}`);
  setProps(`graph-${plot}`, { figure: dressed });
  await until(() => gone() || graph._fullLayout?.meta === stamp, 2);
  if (gone()) return;
  Object.assign(picture, { drawn: picture.signature === signature, drawnAt: performance.now() });
  card.classList.add("drawn");
  if (film) loadFilm(card, film, signature);
  decorate(card);
  showState(card, picture);
}

function decorate(card) {
  placeHandle(card, pictures[card.dataset.plot]?.handles);
  showFrame(card);
}

/** Fills in the theme's colours, and enlarges type and lines for a projector. */
function dress(figure) {
  const zoom = Number(themed("--zoom"));
  const colours = {};
  const dressed = JSON.parse(JSON.stringify(figure), (key, value) => {
    if (typeof value === "string" && value.startsWith("var(")) return (colours[value] ??= themed(value.slice(4, -1)));
    return typeof value === "number" && (key === "size" || key === "width") ? value * zoom : value;
  });
  dressed.layout.font.family = themed("--font");
  return dressed;
}

export function redrawAll() {
  for (const picture of Object.values(pictures)) picture.drawn = false;
  drawNext();
}

matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redrawAll);
onChange(() => {
  const look = `${state.flags.has("projector")} ${state.flags.has("hold")}`;
  if (look !== lookedLike) queueMicrotask(redrawAll);
  lookedLike = look;
  for (const [plot, { handles }] of Object.entries(pictures)) placeHandle(cardOf(plot), handles);
});
