// Keeps the settings equal to the sliders, boxes and buttons, and those equal to the settings.

import { $, $$, on, page, store } from "./dom.mjs";
import { gate } from "./gate.mjs";
import { isDragging, noteMove, onRelease } from "./hand.mjs";
import { writeAddress } from "./links.mjs";
import { earlierPrediction } from "./predictions.mjs";
import { ACTIONS, IS_PRESSED, numberOf, query, settings, setValues } from "./settings.mjs";

let isLinkBehind = false; // in a drag the link, and so `showButtons`, waits until the hand lets go

/** What each control was last known to hold. Anything else in it is the user's doing. */
const known = new Map();
/** @param {Id} id */
const nameOf = ({ type, action, key }) => `${type ?? action} ${key}`;
/** From now on it is known. @type {(id: Id, value: unknown) => boolean} */
function isNews(id, value) {
  const before = known.get(nameOf(id));
  known.set(nameOf(id), `${value}`);
  return before !== `${value}`;
}

const noteChange = () => store("changed", performance.now());

/** One slider or its box → the settings, and the box's text. @type {(stop: number, text: string) => unknown} */
export function readControl(stop, text) {
  if (settings.opening !== page().opening) return dash_clientside.no_update;
  const { triggered, outputs_list: { id: box } } = dash_clientside.callback_context;
  const { stops } = page().fields[box.key];
  if (stops.length && isNews({ ...box, type: "slider" }, stop)) return slideTo(box, stops[stop]);

  const wasTyped = isNews(box, text);
  const wasLeft = triggered.some((/** @type {Trigger} */ { prop_id: input }) => /n_(submit|blur)$/.test(input));
  if (wasTyped) Object.assign(settings, { typed: { ...settings.typed, [box.key]: text }, typedAt: performance.now() });
  if (wasTyped || wasLeft) {
    settings.editing = wasLeft ? null : box.key;
    noteChange();
  }
  return dash_clientside.no_update;
}

/** Returns the text for the slider's box. @type {(box: Id, text: string) => string} */
function slideTo(box, text) {
  setValues({ [box.key]: text });
  settings.editing = null;
  known.set(nameOf(box), text);
  isLinkBehind = isDragging();
  if (isLinkBehind) announce([box.key]);
  else noteChange();
  return text;
}

/** The settings → every slider, box and menu, and the link. */
export function syncControls() {
  const { triggered, outputs_list: [sliders, boxes, menus] } = dash_clientside.callback_context;
  if (settings.opening === page().opening) triggered.forEach(readInput);
  else {
    const flags = new Set(page().settings.flags);
    Object.assign(settings, page().settings, { flags, typed: {}, prediction: earlierPrediction() });
    known.clear();
    // They come filled in, since writing to a control makes Dash run its callback.
    for (const { id } of [...sliders, ...boxes, ...menus]) {
      known.set(nameOf(id), `${dash_component_api.getLayout(id).props.value}`);
    }
  }
  const { values, typed, editing } = settings;
  announce(Object.keys(values));
  isLinkBehind = isDragging();
  return [
    changes(sliders, ({ key }) => nearestStop(key)),
    changes(boxes, ({ key }) => (key === editing ? undefined : (typed[key] ?? values[key]))),
    changes(menus, ({ key }) => typed[key] ?? values[key]),
    isLinkBehind ? dash_clientside.no_update : query(page().linkFlags),
  ];
}

export function pressButton() {
  if (settings.opening !== page().opening) return dash_clientside.no_update;
  for (const { prop_id: input } of dash_clientside.callback_context.triggered) {
    const { action, key } = JSON.parse(input.replace(".n_clicks", ""));
    ACTIONS[action](key);
  }
  return performance.now();
}

export function showButtons() {
  const [buttons, optionals] = dash_clientside.callback_context.outputs_list;
  const { hiddenWhen } = page();
  return [
    changes(buttons, ({ action, key }) => IS_PRESSED[`${action}`]?.(key).toString()),
    changes(optionals, ({ key }) => hiddenWhen[key].values.includes(settings.values[hiddenWhen[key].key])),
  ];
}

/** @param {Trigger} input */
function readInput({ prop_id: input, value }) {
  if (input === "accepted.data") {
    // The server's reading of a text counts only if the box still holds that text.
    for (const { key, typed, values } of value) if (settings.typed[key] === typed) setValues(values);
  }
  if (input === "zoomed.data") setValues(value);
  if (input.endsWith("}.value")) {
    settings.typed = { ...settings.typed, [JSON.parse(input.replace(/\.value$/, "")).key]: value }; // a menu
  }
}

/** Each output that is written costs Dash time. @type {(outputs: Output[], show: (id: Id) => unknown) => unknown[]} */
const changes = (outputs, show) =>
  outputs.map(({ id }) => {
    const value = show(id);
    return value !== undefined && isNews(id, value) ? value : dash_clientside.no_update;
  });

/** @param {string} key */
export function nearestStop(key) {
  const [stops, value] = [page().fields[key].stops.map(numberOf), numberOf(settings.values[key])];
  const above = stops.findIndex((stop) => stop >= value);
  if (above < 1) return above < 0 ? stops.length - 1 : 0;
  return value - stops[above - 1] < stops[above] - value ? above - 1 : above;
}

/** A screen reader is told the setting, not the count of stops. @param {string} key */
function describe(key) {
  const [box, slider] = $$(`.control[data-key=${key}] :is(.box, .track) input`);
  box?.setAttribute("aria-describedby", `${$(`.control[data-key=${key}] .error`).id} help-${key}`);
  if (!slider) return;
  const [{ name, stops }, text] = [page().fields[key], settings.values[key]];
  const range = [...stops, text].map(Number).filter(Number.isFinite);
  const [valuemin, valuemax] = [Math.min(...range), Math.max(...range)];
  const spoken = { valuemin, valuemax, valuenow: Math.min(numberOf(text), valuemax), valuetext: text };
  for (const [what, value] of Object.entries({ ...spoken, label: name, describedby: `help-${key}` })) {
    slider.setAttribute(`aria-${what}`, value);
  }
  slider.style.setProperty("--share", nearestStop(key) / (stops.length - 1));
}

/** Shows what Dash has no property for, and passes the settings on. @param {string[]} keys that may have changed */
function announce(keys) {
  keys.forEach(describe);
  const { flags, pins, prediction, enlarged } = settings;
  const classes = [...flags, pins.length && "pinned", prediction !== null && "predicted"].filter(Boolean).join(" ");
  if (document.body.className !== classes) document.body.className = classes;
  for (const card of $$(".plot")) card.classList.toggle("enlarged", card.dataset.plot === enlarged);
  const notices = $$(".to-notice p");
  const fitting = notices.find(({ dataset: { preset } }) => !preset || IS_PRESSED.set(preset));
  if (fitting?.hidden) for (const notice of notices) notice.hidden = notice !== fitting;
  writeAddress();
  gate();
}

/** For a marker, or a slider that plays. @param {Texts} values */
export function pick(values) {
  setValues(values);
  settings.editing = null;
  noteMove();
  noteChange();
}

onRelease(() => isLinkBehind && noteChange());
on("input", ".track input", noteMove);
