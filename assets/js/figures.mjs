// What the browser changes in a figure: its theme, held axes, and the ring at ρ.

import { axesOf } from "./plotly_private.mjs";
import { numberOf, settings } from "./settings.mjs";
import { themed } from "./theme.mjs";

/** @param {Figure} [figure] */
const ringOf = (figure) => figure?.data.find((trace) => trace.meta === "yours" && trace.mode === "markers");

/** Names what a plot's figure should show. @param {Plot} plot */
export const contentOf = ({ picture }) => [picture?.signature, ringOf(picture?.figure) && settings.values.rho].join();

/** @type {(plot: Plot, onPaper?: boolean, original?: Figure) => Figure} */
export function figureFor({ card, picture, axes }, onPaper = false, original = picture?.figure) {
  const figure = themed(original, onPaper);
  const isHeld = settings.flags.has("hold") && card.matches(".drawn") && axes === picture?.axes;
  const held = isHeld ? axesOf(card) : {};
  for (const [name, { title, range }] of Object.entries(held)) {
    const axis = figure.layout[`${name}axis`];
    if (axis.title.text === title) axis.range = range;
  }
  moveRing(figure, numberOf(settings.values.rho));
  return figure;
}

/** Whether held axes leave out all of its first curve. @param {Figure} figure */
export function isOffTheScale({ data: [curve], layout: { yaxis } }) {
  if (!settings.flags.has("hold") || curve?.type !== "scatter" || !yaxis.range) return false;
  const heights = curve.y.filter(Number.isFinite).map(yaxis.type === "log" ? Math.log10 : Number);
  return heights.length > 0 && (Math.max(...heights) < yaxis.range[0] || Math.min(...heights) > yaxis.range[1]);
}

/** Along the curve, so that it need not wait for the server. @type {(figure: Figure, rho: number) => void} */
function moveRing(figure, rho) {
  const [ring, curve] = [ringOf(figure), figure.data.find((trace) => trace.meta === "exact")];
  if (!ring || ring.x[0] === rho) return;
  const right = Math.max(1, curve.x.findIndex((/** @type {number} */ x) => x >= rho));
  const [x0, x1, y0, y1] = [...curve.x.slice(right - 1, right + 1), ...curve.y.slice(right - 1, right + 1)];
  const onCurve = x0 <= rho && rho <= x1 && y0 !== null && y1 !== null;
  Object.assign(ring, { x: [rho], y: [onCurve ? y0 + ((y1 - y0) * (rho - x0)) / (x1 - x0) : null] });
}

/** All but its points, if those can move without changing anything else. @param {Figure} figure */
export function backdropOf({ data, layout }) {
  const canMove = layout.xaxis.range && layout.yaxis.range && data.every(({ type }) => type === "scatter");
  return canMove && JSON.stringify([layout, data.map((trace) => ({ ...trace, x: 0, y: 0, name: 0 }))]);
}
