// A plot is a control too. Its marker lies over the picture, so moving it redraws nothing.

import { $, make, on } from "./page.mjs";
import { numberOf, setValues, state } from "./state.mjs";

const handlesOf = new WeakMap(); // card → { x, y }, each { key, factor }
const axisOf = (card, name) => $(".js-plotly-plot", card)?._fullLayout?.[`${name}axis`];
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Where the setting lies along the axis, from 0 to 1 if it is in view. */
function share(card, name) {
  const axis = axisOf(card, name);
  const { key, factor } = handlesOf.get(card)[name];
  const position = numberOf(state.values[key]) / factor;
  const [low, high] = axis.range;
  return ((axis.type === "log" ? Math.log10(position) : position) - low) / (high - low);
}

function moveTo(card, shares) {
  const values = {};
  for (const [name, { key, factor }] of Object.entries(handlesOf.get(card))) {
    if (!(name in shares)) continue;
    const { type, range: [low, high] } = axisOf(card, name);
    const position = low + clamp(shares[name], 0, 1) * (high - low);
    const decimals = Math.max(0, Math.ceil(1.5 - Math.log10(high - low)));
    const value = type === "log" ? (factor * 10 ** position).toPrecision(high - low > 1.5 ? 2 : 4) : position.toFixed(decimals);
    const limits = state.about.fields[key];
    const text = `${clamp(Number(value), limits.low, limits.high)}`;
    if (Number(text) !== numberOf(state.values[key])) values[key] = text;
  }
  if (Object.keys(values).length) setValues(values);
}

export function placeHandle(card, handles) {
  if (!card || !state.about || !axisOf(card, "x")) return;
  const overlay = $(".overlay", card);
  const [x, y] = [axisOf(card, "x"), axisOf(card, "y")];
  const box = { left: x._offset, top: y._offset, width: x._length, height: y._length };
  for (const [side, pixels] of Object.entries(box)) overlay.style[side] = `${pixels}px`;
  overlay.style.setProperty("--height", `${y._length}px`);
  if (!handles?.x) return;

  handlesOf.set(card, handles);
  card.classList.add("drives");
  const handle = $(".handle", overlay) ?? overlay.appendChild(make("button", { type: "button", className: `handle ${handles.y ? "point" : "line"}` }));
  const shares = Object.keys(handles).map((name) => share(card, name));
  handle.style.left = `${100 * clamp(shares[0], 0, 1)}%`;
  if (handles.y) handle.style.top = `${100 * (1 - clamp(shares[1], 0, 1))}%`;
  handle.classList.toggle("outside", shares.some((each) => each < -1e-9 || each > 1 + 1e-9));
  const settings = Object.values(handles).map(({ key }) => `${state.about.fields[key].name} ${state.values[key]}`);
  handle.ariaLabel = `Marker at ${settings.join(", ")}. The arrow keys move it.`;
}

/** The marker as Plotly shapes, for a downloaded picture. */
export function markerShapes(card, color) {
  return Object.keys(handlesOf.get(card) ?? {}).map((name) => {
    const [at, along] = [clamp(share(card, name), 0, 1), name === "x" ? "y" : "x"];
    const ends = { [`${name}0`]: at, [`${name}1`]: at, [`${along}0`]: 0, [`${along}1`]: 1 };
    return { type: "line", xref: "paper", yref: "paper", ...ends, line: { color, width: 1 } };
  });
}

function sharesAt(card, { clientX, clientY }) {
  const { left, bottom, width, height } = $(".overlay", card).getBoundingClientRect();
  return { x: (clientX - left) / width, y: (bottom - clientY) / height };
}

on("pointerdown", ".drives .canvas", (canvas, down) => {
  const card = canvas.closest(".plot");
  const start = sharesAt(card, down);
  const onHandle = down.target.matches(".handle");
  if (down.button || !(onHandle || Object.values(start).every((each) => each >= 0 && each <= 1))) return;
  const listening = new AbortController();
  const listen = (type, handle) => addEventListener(type, handle, { signal: listening.signal });
  const follow = (event) => state.about && card.isConnected && moveTo(card, sharesAt(card, event));
  listen("pointercancel", () => listening.abort());
  listen("pointerup", () => listening.abort());
  // A finger on the picture may be scrolling the page, so only its tap counts.
  if (down.pointerType === "touch" && !onHandle) {
    addEventListener("pointerup", follow, { signal: listening.signal, capture: true });
    return;
  }
  $(".handle", card).focus({ preventScroll: true });
  listen("pointermove", follow);
  if (!onHandle) follow(down);
}, true);

on("keydown", ".handle", (handle, event) => {
  const card = handle.closest(".plot");
  const vertical = handlesOf.get(card).y ? "y" : "x";
  const moves = { ArrowLeft: ["x", -1], ArrowRight: ["x", 1], ArrowDown: [vertical, -1], ArrowUp: [vertical, 1] };
  if (!moves[event.key] || !state.about) return;
  event.preventDefault();
  const [name, direction] = moves[event.key];
  moveTo(card, { [name]: clamp(share(card, name), 0, 1) + direction * (event.shiftKey ? 0.1 : 0.02) });
});
