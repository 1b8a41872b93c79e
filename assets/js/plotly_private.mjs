// The only file that relies on what Plotly does not document. tests/browser/test_plotly.py checks it.

import { $ } from "./dom.mjs";

/** @param {HTMLElement} card */
export const graphOf = (card) => $(".js-plotly-plot", card);

/** Where the axes lie in the graph, in pixels, and what they span. @param {HTMLElement} card */
export function axesOf(card) {
  /** @param {any} axis */
  const read = ({ _offset, _length, range, type, title }) => ({
    start: Number(_offset),
    length: Number(_length),
    range: [Number(range[0]), Number(range[1])],
    log: type === "log",
    title: title.text,
  });
  const { xaxis, yaxis } = graphOf(card)._fullLayout;
  return { x: read(xaxis), y: read(yaxis) };
}
