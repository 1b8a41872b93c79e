// The browser's own range input: dcc.Slider passes each step through Dash's store, which takes as
// long as a redraw. A slider counts its stops, which is how it comes to be logarithmic.

import { $$, make, on } from "./page.mjs";
import { numberOf, setValues, state } from "./state.mjs";

const keyOf = (element) => element.closest(".control").dataset.key;

export function addSliders() {
  for (const track of $$(".track")) {
    const { name, stops } = state.about.fields[keyOf(track)];
    const slider = make("input", { type: "range", role: "slider", max: stops.length - 1, ariaLabel: name });
    slider.setAttribute("aria-describedby", `help-${keyOf(track)}`);
    track.replaceChildren(slider);
  }
}

export function placeSlider(slider) {
  const text = state.values[keyOf(slider)];
  const [value, stops] = [numberOf(text), state.about.fields[keyOf(slider)].stops.map(numberOf)];
  slider.value = nearest(stops, value);
  slider.style.setProperty("--share", slider.value / slider.max);
  // A screen reader is told the setting, not the count of stops.
  const range = [...stops, value].filter(Number.isFinite);
  const [ariaValueMin, ariaValueMax] = [Math.min(...range), Math.max(...range)];
  Object.assign(slider, { ariaValueText: text, ariaValueNow: Math.min(value, ariaValueMax), ariaValueMin, ariaValueMax });
}

function nearest(stops, value) {
  const above = stops.findIndex((stop) => stop >= value);
  if (above < 1) return above < 0 ? stops.length - 1 : 0;
  return value - stops[above - 1] < stops[above] - value ? above - 1 : above;
}

on("input", ".track input", (slider) => {
  const key = keyOf(slider);
  if (state.about) setValues({ [key]: state.about.fields[key].stops[slider.value] });
});
