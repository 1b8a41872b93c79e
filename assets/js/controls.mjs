// Keeps sliders, boxes and switches equal to the state, and the state equal to them.

import { $, $$, on, setProps, write } from "./page.mjs";
import { changed, isMoving, numberOf, onChange, setValues, state } from "./state.mjs";

let shown = {}; // the value that each control was last given
let stopShown = {};
let tellingTimer = null;
const untold = new Set(); // keys whose Dash components are behind the state
const typingTimers = {};
const controlOf = (key) => $(`.control[data-key=${key}]`);

function nearestStop(key) {
  const value = numberOf(state.values[key]);
  const stops = state.about.fields[key].stops.map(numberOf);
  const above = stops.findIndex((stop) => stop >= value);
  if (above < 1) return above < 0 ? stops.length - 1 : 0;
  return value - stops[above - 1] < stops[above] - value ? above - 1 : above;
}

/** Dash calls this when a slider moves, also when it was `tellDash` that moved it. */
export function slid() {
  for (const { id, value } of window.dash_clientside.callback_context.inputs_list[0]) {
    const key = id.slider;
    if (!state.about || !(key in shown) || !controlOf(key).contains(document.activeElement)) continue;
    if (value === stopShown[key]) continue;
    stopShown[key] = value;
    setValues({ [key]: state.about.fields[key].stops[value] });
  }
}

// The slider announces its count of stops, and writes that again each time it moves.
function announce(thumb) {
  const key = thumb.closest(".control").dataset.key;
  if (!state.about?.fields[key]) return;
  const { name, stops } = state.about.fields[key];
  const range = [...stops, state.values[key]].map(numberOf).filter(Number.isFinite);
  const [min, max] = [Math.min(...range), Math.max(...range)];
  const now = Math.min(numberOf(state.values[key]), max);
  const wanted = { label: name, valuetext: state.values[key], valuenow: now, valuemin: min, valuemax: max, describedby: `help-${key}` };
  for (const [attribute, value] of Object.entries(wanted)) {
    if (thumb.getAttribute(`aria-${attribute}`) !== `${value}`) thumb.setAttribute(`aria-${attribute}`, value);
  }
}
const announcer = new MutationObserver((changes) => changes.forEach(({ target }) => announce(target)));

export function prepareControls() {
  shown = {};
  stopShown = {};
  untold.clear();
  announcer.disconnect();
  for (const thumb of $$(".track [role=slider]")) announcer.observe(thumb, { attributeFilter: ["aria-valuenow"] });
  for (const box of $$(".control input[name]")) box.setAttribute("aria-describedby", `error-${box.name} help-${box.name}`);
}

function sync() {
  const { values, about } = state;
  for (const control of $$(".control")) {
    const key = control.dataset.key;
    const [choice, allowed] = about.shownWhen[key] ?? [];
    control.hidden = Boolean(choice) && !allowed.includes(values[choice]);
    const box = $("input[name]", control);
    const corrected = box?.ariaInvalid === "true" && !(key in state.typed);
    if (shown[key] === values[key] && !corrected) continue;
    shown[key] = values[key];
    if (box && !(key in state.typed)) {
      showError(key, "");
      if (!box.dataset.typing) box.value = values[key];
    }
    const thumb = $("[role=slider]", control);
    if (thumb) announce(thumb);
    if (box) untold.add(key);
    for (const option of $$("[data-value]", control)) option.ariaPressed = option.dataset.value === values[key];
    for (const toggle of $$(".switch", control)) toggle.ariaChecked = values[key] === "1";
  }
  for (const preset of $$("[data-preset]")) {
    const wanted = about.presets[preset.dataset.preset];
    preset.ariaPressed = Object.keys(wanted).every((key) => wanted[key] === values[key]);
  }
  for (const flag of ["projector", "embed", "hold"]) {
    document.body.classList.toggle(flag, state.flags.has(flag));
    for (const toggle of $$(`[data-flag=${flag}]`)) toggle.ariaPressed = state.flags.has(flag);
  }
  $("[data-action=unpin]").hidden = !state.pins.length;
  if (!isMoving()) tellDash();
  else tellingTimer ??= setTimeout(tellDash, 120);
}

// Each set_props costs as much as a third of a redraw, so a drag makes few of them.
function tellDash() {
  clearTimeout(tellingTimer);
  tellingTimer = null;
  for (const key of state.about ? untold : []) {
    const box = $(`#box-${key}`);
    if (!box.dataset.typing && !(key in state.typed)) setProps(box.id, { value: state.values[key] });
    const stop = nearestStop(key);
    if (stop >= 0 && stop !== stopShown[key]) setProps({ slider: key }, { value: (stopShown[key] = stop) });
  }
  untold.clear();
}
onChange(sync);

function showError(key, message) {
  write($(`#error-${key}`), message && `${message} Still using ${state.values[key]}.`);
  $(`#box-${key}`).ariaInvalid = Boolean(message);
}

/** The server's verdict on typed text counts only if the box still holds that text. */
export function acceptTyped(asked, accepted, errors) {
  const still = (key) => state.typed[key] === asked[key];
  for (const key of Object.keys(errors).filter(still)) showError(key, errors[key]);
  const good = Object.entries(accepted).filter(([key]) => still(key));
  for (const [key] of good) delete shown[key];
  if (good.length) setValues(Object.fromEntries(good));
}

function submit(box) {
  clearTimeout(typingTimers[box.name]);
  if (!state.about || !box.isConnected) return;
  state.typed[box.name] = box.value;
  changed();
}

function finish(box) {
  if (!box.dataset.typing) return;
  delete box.dataset.typing;
  submit(box);
}

on("input", ".control input[name]", (box) => {
  box.dataset.typing = "yes";
  clearTimeout(typingTimers[box.name]);
  typingTimers[box.name] = setTimeout(submit, 450, box);
});
on("keydown", ".control input[name]", (box, event) => event.key === "Enter" && finish(box));
on("focusout", ".control input[name]", finish);
