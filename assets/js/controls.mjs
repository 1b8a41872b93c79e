// Keeps the settings equal to the sliders, boxes and buttons, and those equal to the settings.

import { $, $$, on, page, store } from "./dom.mjs";
import { gate } from "./gate.mjs";
import { noteMove, onRelease, takesShortcuts } from "./hand.mjs";
import { writeAddress } from "./links.mjs";
import { earlierPrediction } from "./predictions.mjs";
import { ACTIONS, IS_PRESSED, numberOf, query, settings, setValues } from "./settings.mjs";

/** A number's box, and its slider if it has one. @param {string} key */
const inputsOf = (key) => $$(`.control[data-key=${key}] :is(.box, .track) input`);

export function syncControls() {
  const { triggered, outputs_list: [sliders, boxes, menus, buttons, optionals] } = dash_clientside.callback_context;
  if (settings.opening === page().opening) triggered.forEach(readInput);
  else {
    const flags = new Set(page().settings.flags);
    Object.assign(settings, page().settings, { flags, typed: {}, prediction: earlierPrediction() });
  }
  const { values, typed, editing } = settings;
  announce(Object.keys(values));
  return [
    changes(sliders, ({ key }) => nearestStop(key)),
    changes(boxes, ({ key }) => (key === editing ? undefined : (typed[key] ?? values[key]))),
    changes(menus, ({ key }) => typed[key] ?? values[key]),
    changes(buttons, ({ action, key }) => IS_PRESSED[`${action}`]?.(key).toString()),
    changes(optionals, ({ key }) => page().hiddenWhen[key].values.includes(values[page().hiddenWhen[key].key])),
    query(page().linkFlags),
  ];
}

/** @param {{prop_id: string, value: any}} input */
function readInput({ prop_id: input, value }) {
  if (input === "accepted.data") {
    // The server's reading of a text counts only if the box still holds that text.
    for (const { key, typed, values } of value) if (settings.typed[key] === typed) setValues(values);
  }
  if (input === "zoomed.data") setValues(value);
  const [, id, property] = /^(\{.*\})\.(\w+)$/.exec(input) ?? [];
  if (!id) return;
  const { action, type, key } = JSON.parse(id);
  if (action) ACTIONS[action](key);
  else if (type === "slider") setValues({ [key]: page().fields[key].stops[value] });
  else if (type === "menu") settings.typed = { ...settings.typed, [key]: value };
  else if (property !== "value") settings.editing = null;
  else Object.assign(settings, { typed: { ...settings.typed, [key]: value }, editing: key, typedAt: performance.now() });
}

/** Each output that is written costs Dash time. @type {(outputs: Output[], show: (id: Id) => unknown) => unknown[]} */
const changes = (outputs, show) =>
  outputs.map(({ id, property }) => {
    const value = show(id);
    const isShown = value === undefined || `${value}` === `${dash_component_api.getLayout(id).props[property]}`;
    return isShown ? dash_clientside.no_update : value;
  });

/** @param {string} key */
export function nearestStop(key) {
  const [stops, value] = [page().fields[key].stops.map(numberOf), numberOf(settings.values[key])];
  const above = stops.findIndex((stop) => stop >= value);
  if (above < 1) return above < 0 ? stops.length - 1 : 0;
  return value - stops[above - 1] < stops[above] - value ? above - 1 : above;
}

/** Shows what Dash has no property for, and passes the settings on. @param {string[]} keys that may have changed */
function announce(keys) {
  for (const key of keys) {
    const [box, slider] = inputsOf(key);
    box?.setAttribute("aria-describedby", `${$(`.control[data-key=${key}] .error`).id} help-${key}`);
    if (!slider) continue;
    // A screen reader is told the setting, not the count of stops.
    const [{ name, stops }, text] = [page().fields[key], settings.values[key]];
    const range = [...stops, text].map(Number).filter(Number.isFinite);
    const [valuemin, valuemax] = [Math.min(...range), Math.max(...range)];
    const spoken = { valuemin, valuemax, valuenow: Math.min(numberOf(text), valuemax), valuetext: text };
    for (const [what, value] of Object.entries({ ...spoken, label: name, describedby: `help-${key}` })) {
      slider.setAttribute(`aria-${what}`, value);
    }
    slider.style.setProperty("--share", nearestStop(key) / (stops.length - 1));
  }
  const { flags, pins, prediction, enlarged } = settings;
  const classes = [...flags, pins.length && "pinned", prediction !== null && "predicted"].filter(Boolean).join(" ");
  if (document.body.className !== classes) document.body.className = classes;
  for (const card of $$(".plot")) card.classList.toggle("enlarged", card.dataset.plot === enlarged);
  const notices = $$(".to-notice p");
  const pressed = notices.find(({ dataset }) => IS_PRESSED.set(dataset.preset));
  if (pressed?.hidden) for (const notice of notices) notice.hidden = notice !== pressed;
  writeAddress();
  gate();
}

let isDashBehind = false;

/** For a marker or a slider under the hand. A callback takes longer than a frame, so it waits. @param {Texts} values */
export function pick(values) {
  setValues(values);
  settings.editing = null;
  for (const key in values) {
    const [box, slider] = inputsOf(key);
    if (slider) [box.value, slider.value] = [values[key], nearestStop(key)];
  }
  noteMove();
  announce(Object.keys(values));
  isDashBehind = true;
  if (!takesShortcuts()) catchUp();
}

function catchUp() {
  if (isDashBehind) store("picked", settings.values);
  isDashBehind = false;
}

onRelease(catchUp);
on("input", ".track input", (slider, event) => {
  noteMove();
  if (!takesShortcuts()) return;
  event.stopPropagation();
  const { key } = slider.closest(".control").dataset;
  pick({ [key]: page().fields[key].stops[slider.value] });
});
