// Keeps sliders, boxes and switches equal to the state, and the state equal to them.

import { $, $$, on, setProps, write } from "./page.mjs";
import { addSliders, placeSlider } from "./sliders.mjs";
import { changed, isPressed, onChange, setValues, state } from "./state.mjs";

let shown = {}; // the value that each control was last given
let tellingTimer;
const untold = new Set(); // keys whose boxes show a value that Dash does not know
const typingTimers = {};

export function prepareControls() {
  shown = {};
  untold.clear();
  addSliders();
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
    for (const slider of $$(".track input", control)) placeSlider(slider);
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
  tellDash();
}

// A set_props takes as long as a redraw, so it waits for the end of a drag.
function tellDash() {
  clearTimeout(tellingTimer);
  if (isPressed()) return void (tellingTimer = setTimeout(tellDash, 30));
  for (const key of state.about ? untold : []) {
    const box = $(`#box-${key}`);
    if (!box.dataset.typing && !(key in state.typed)) setProps(box.id, { value: state.values[key] });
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
