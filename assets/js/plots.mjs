// Gives each graph its newest figure, and marks every plot that is out of date.

import { $, $$, on, store, wake } from "./dom.mjs";
import { backdropOf, contentOf, figureFor } from "./figures.mjs";
import { isDragging } from "./hand.mjs";
import { loadScene } from "./living.mjs";
import { placeMarker } from "./marker.mjs";
import { graphOf } from "./plotly_private.mjs";
import { query, settings } from "./settings.mjs";
import { themeName } from "./theme.mjs";

const SLIVER_PIXELS = 60; // of a picture: too little to show anything
const AT_ONCE = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };

/** @type {Plot[]} */
export let plots = [];
let [opened, subjectNow, timer] = [0, "", 0];

const lookout = new IntersectionObserver(() => {
  picturesInSight = null;
  wake();
});
addEventListener("scroll", () => (picturesInSight = null));
/** @type {(plot: Plot, part: HTMLElement, pixels?: number) => boolean} */
function isInSight({ card }, part, pixels = 0) {
  const { top, bottom } = part.getBoundingClientRect();
  const isPrinting = settings.flags.has("printing") || matchMedia("print").matches;
  return !card.hidden && (isPrinting || (top + pixels < innerHeight && bottom > pixels));
}
/** @type {string[] | null} */
let picturesInSight = null;
/** A drag has no time for a card whose picture is off the screen, nor to measure the page again. */
export function plotsInSight() {
  if (isDragging() && picturesInSight) return picturesInSight;
  const cards = plots.filter((plot) => isInSight(plot, plot.card));
  picturesInSight = cards.filter((plot) => isInSight(plot, $(".canvas", plot.card), SLIVER_PIXELS)).map(({ key }) => key);
  return isDragging() ? picturesInSight : cards.map(({ key }) => key);
}

/** @type {(subject: string, reports: Reply["plots"] | undefined, answered: string) => void} */
export function showPlots(subject, reports, answered) {
  if (settings.opening !== opened) {
    lookout.disconnect();
    plots = $$(".plot").map((card) => ({ key: card.dataset.plot, card, version: 0 }));
    for (const { card } of plots) lookout.observe(card);
  }
  [opened, subjectNow] = [settings.opening, subject];
  for (const plot of plots) {
    const report = reports?.[plot.key];
    if (report) Object.assign(plot, { report, subject: report.current ? answered : "" });
    if (report?.picture) Object.assign(plot, { picture: report.picture, version: plot.version + 1 });
    showState(plot);
  }
}

/** @param {Plot} plot */
const lookOf = (plot) => `${contentOf(plot)} ${themeName()}`;
/** What the shortcut drew is drawn again, through dcc.Graph, when the hand stops. @param {Plot} plot */
const isDue = (plot) => plot.picture && (plot.given !== lookOf(plot) || (plot.byShortcut && !isDragging()));

export function redrawSoon(milliseconds = 0) {
  if (!timer && plots.some(isDue)) timer = setTimeout(redraw, milliseconds);
}

/** In a drag: one plot at a time, past dcc.Graph, and only its points if nothing else has changed. */
function redraw() {
  timer = 0;
  const plot = plots.find(isDue);
  if (!plot) return;
  const isAllowed = !document.body.dataset.noShortcut; // benchmarks/page.py measures what it gains
  if (!(isAllowed && isDragging() && plot.card.matches(".drawn"))) return store("redraw", performance.now());
  const before = plot.backdrop;
  const { data, layout } = take(plot, true);
  const graph = graphOf(plot.card);
  if (before && before === plot.backdrop) {
    Plotly.animate(graph, { data: data.map(({ x, y }) => ({ x, y })) }, AT_ONCE).catch(() => {}); // if overtaken
  } else Plotly.react(graph, data, { ...layout, autosize: true });
  redrawSoon();
}

export const drawFigures = () =>
  dash_clientside.callback_context.outputs_list.map((/** @type {Output} */ { id }) => {
    const plot = plots.find(({ key }) => key === id.key);
    return plot && isDue(plot) ? take(plot, false) : dash_clientside.no_update;
  });

/** Its figure, which the graph is taken to have from now on. @type {(plot: Plot, byShortcut: boolean) => Figure} */
function take(plot, byShortcut) {
  const figure = figureFor(plot);
  Object.assign(plot, { given: lookOf(plot), byShortcut, backdrop: backdropOf(figure) });
  figure.layout.meta = byShortcut ? "rough" : contentOf(plot);
  if (plot.picture?.scene) loadScene(plot.card, plot.picture.scene);
  watch(plot);
  return figure;
}

/** dcc.Graph does not say when it has drawn, and may still be loading Plotly. @param {Plot} plot */
function watch(plot) {
  const graph = graphOf(plot.card);
  if (plot.watched || !plot.card.isConnected) return;
  if (!graph?.on) return void setTimeout(watch, 20, plot);
  graph.on("plotly_afterplot", () => showState(plot));
  plot.watched = true;
  showState(plot);
}

/** @param {Plot} plot */
function showState(plot) {
  const { card, report, picture } = plot;
  if (!report || !card.isConnected) return;
  const drawn = graphOf(card)?.layout?.meta;
  const isStale = plot.subject !== subjectNow || (report.state === "ready" && drawn !== contentOf(plot));
  const state = isStale && ["ready", "failed"].includes(report.state) ? "checking" : report.state;
  if (card.dataset.state !== state) card.dataset.state = state;
  $(".progress", card).style.setProperty("--progress", report.progress);
  card.classList.toggle("drawn", Boolean(drawn));
  if (drawn && picture) placeMarker(card, picture.handles);
  if ($(".data", card).open && state === "ready" && plot.table !== query()) {
    store({ type: "table-query", key: plot.key }, (plot.table = query()));
  }
}

on("toggle", ".data", () => {
  for (const plot of plots) showState(Object.assign(plot, { table: "" }));
});
