// Puts figures on screen in the theme's colours, and marks every plot that is out of date.

import { showTable } from "./exports.mjs";
import { placeHandle } from "./handles.mjs";
import { showLegend } from "./legend.mjs";
import { $, $$, pause, themed, until, write } from "./page.mjs";
import { loadFilm, showFrame } from "./race.mjs";
import { isMoving, onChange, state } from "./state.mjs";

let pictures = {}; // by plot: { figure, handles, signature, drawn, report }
let lookedLike = "";
let theme = {}; // remembered, since reading a style makes the browser lay out the page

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
  drawNext();
}

function showState(card, { report, drawn, upToDate }) {
  const waiting = report.state === "pending";
  const partial = report.state === "sketch" || (waiting && report.signature && drawn);
  const ready = drawn && upToDate ? "ready" : "checking";
  card.dataset.state = report.state === "ready" ? ready : partial ? "refining" : report.state;
  card.style.setProperty("--progress", report.progress ?? 0);
  const progress = `${partial ? "Refining" : "Solving"} ${Math.round(100 * report.progress)}%`;
  write($(".working", card), { pending: progress, sketch: "Sketch", failed: "Not solved" }[report.state] ?? "");
  const summary = report.message ?? report.summary;
  if (summary !== undefined) write($(".summary", card), summary);
  if (card.dataset.state === "ready") showTable(card);
}

// Drawing is the slow part of a frame. So during a drag one plot, the first that changed, is drawn
// every time, and the others take turns.
const TURN_MILLISECONDS = 700;
let drawing = false;
let lead = null;
let lastTurn = 0;

/** The one plot worth asking for now, if there is one. */
export const onlyPlot = () => (isMoving() && performance.now() - lastTurn < TURN_MILLISECONDS ? lead : null);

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
      if (plot) await draw(plot, pictures[plot]);
      else await pause(4);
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
  showLegend(card, dressed.data);
  // Straight to Plotly: going through Dash's store as well only adds work.
  await Plotly.react(graph, dressed.data, { ...dressed.layout, autosize: true });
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
  const look = (name) => (theme[name] ??= themed(name));
  const zoom = Number(look("--zoom"));
  const dressed = JSON.parse(JSON.stringify(figure), (key, value) => {
    if (typeof value === "string" && value.startsWith("var(")) return look(value.slice(4, -1));
    return typeof value === "number" && (key === "size" || key === "width") ? value * zoom : value;
  });
  for (const side of "lrtb") dressed.layout.margin[side] *= zoom;
  dressed.layout.font.family = look("--font");
  return dressed;
}

function redrawAll() {
  theme = {};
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
