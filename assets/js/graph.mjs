// Hands a figure to Plotly, in the theme's colours and by the quickest way that shows all of it.

import { pause, themed } from "./page.mjs";
import { isMoving, state } from "./state.mjs";

const backdrops = new WeakMap(); // graph → all that it shows but its points
let theme = {}; // remembered, since reading a style makes the browser lay out the page

export const forgetTheme = () => (theme = {});

/** Fills in the theme's colours, and enlarges type and lines for a projector. */
export function dress(figure) {
  const look = (name) => (theme[name] ??= themed(name));
  const zoom = Number(look("--zoom"));
  const dressed = (value, key) => {
    if (typeof value === "string") return value.startsWith("var(") ? look(value.slice(4, -1)) : value;
    if (typeof value === "number") return key === "size" || key === "width" ? value * zoom : value;
    if (Array.isArray(value)) return value.map(dressed);
    return value && typeof value === "object" ? Object.fromEntries(Object.entries(value).map(([name, part]) => [name, dressed(part, name)])) : value;
  };
  const { data, layout } = dressed(figure);
  for (const side of "lrtb") layout.margin[side] *= zoom;
  layout.font.family = look("--font");
  return { data, layout };
}

/** Straight to Plotly: going through Dash's store as well only adds work. */
export async function render(graph, { data, layout }) {
  if (state.flags.has("hold") && backdrops.has(graph)) {
    for (const axis of ["xaxis", "yaxis"]) {
      const was = graph._fullLayout[axis];
      if (was.title.text === layout[axis].title.text) layout[axis].range = [...was.range];
    }
  }
  const steady = layout.xaxis.range && layout.yaxis.range && data.every(({ type }) => type === "scatter");
  const backdrop = steady && JSON.stringify([layout, data.map(({ x, y, name, ...style }) => style)]);
  const onlyPointsMoved = backdrop && backdrop === backdrops.get(graph);
  backdrops.set(graph, backdrop);
  if (onlyPointsMoved && isMoving()) await movePoints(graph, data);
  else await Plotly.react(graph, data, { ...layout, autosize: true });
}

/** Leaves the axes alone, which are two thirds of a redraw. */
async function movePoints(graph, data) {
  const atOnce = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
  const moved = Plotly.animate(graph, { data: data.map(({ x, y, name }) => ({ x, y, name })) }, atOnce);
  // The promise is rejected if the next move overtakes it, and never settles if the graph is removed.
  await Promise.race([moved.catch(() => {}), pause(250)]);
  graph.emit?.("plotly_afterplot");
}
