// Plotly's own legend is slow to draw and wraps badly on a phone, so only downloads use it.

import { $, make, write } from "./page.mjs";

const looks = new WeakMap();
const SYMBOLS = { star: "★", circle: "●" };

function swatch({ mode, line, marker, fillcolor }) {
  const element = make("i", { ariaHidden: true });
  if (mode === "markers") {
    const hollow = marker.line.width > marker.size / 6;
    element.textContent = hollow ? "○" : SYMBOLS[marker.symbol];
    element.style.color = hollow ? marker.line.color : marker.color;
  } else {
    const dash = { dash: "dashed", dot: "dotted" }[line?.dash] ?? "solid";
    Object.assign(element.style, { width: "1.5em", borderTop: line ? `0.2em ${dash} ${line.color}` : `0.7em solid ${fillcolor}` });
  }
  return element;
}

export function showLegend(card, traces) {
  const named = traces.filter((trace) => trace.showlegend);
  const look = JSON.stringify(named.map(({ name, line, marker }) => [name, line, marker]));
  if (looks.get(card) === look) return;
  looks.set(card, look);
  const entries = named.map((trace) => {
    const words = make("span");
    write(words, trace.name.replace(/<sub>(\w)<\/sub>/g, "_$1"));
    return make("span", {}, swatch(trace), words);
  });
  $(".key", card).replaceChildren(...entries);
}
