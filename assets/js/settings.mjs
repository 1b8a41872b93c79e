// All that the user has set, and what each kind of button does to it.

import { page } from "./dom.mjs";
import { keepPrediction } from "./predictions.mjs";

export const settings = /** @type {Settings} */ ({ opening: 0 });

/** @param {string} text */
export const numberOf = (text) => (text === "perfect" ? Infinity : Number(text));

/** @param {Texts} values */
export function setValues(values) {
  settings.values = { ...settings.values, ...values };
  for (const key in values) delete settings.typed[key];
}

/** By the `action` in a button's id. @type {Record<string, (key: string) => unknown>} */
export const ACTIONS = {
  set: (key) => setValues(page().buttons[key]),
  switch: (key) => setValues({ [key]: settings.values[key] === "1" ? "0" : "1" }),
  flag: (key) => settings.flags.delete(key) || settings.flags.add(key),
  pin: () => (settings.pins = [...settings.pins, settings.values].slice(-page().mostPins)),
  reseed: () => setValues({ seed: `${(Number(settings.values.seed) % page().fields.seed.high) + 1}` }),
  unpin: () => (settings.pins = []),
  enlarge: (key) => (settings.enlarged = key),
  predict: (key) => keepPrediction((settings.prediction ??= Number(key))),
  reset() {
    Object.assign(settings, { values: page().defaults, typed: {}, pins: [] });
    settings.flags.delete("hold");
  },
};

/** For the buttons that can stay pressed. @type {Record<string, (key: string) => boolean>} */
export const IS_PRESSED = {
  set: (key) => Object.entries(page().buttons[key]).every(([name, text]) => settings.values[name] === text),
  switch: (key) => settings.values[key] === "1",
  flag: (key) => settings.flags.has(key),
  predict: (key) => settings.prediction === Number(key),
};

/** The link to these settings, with those of `flags` that are on. @param {string[]} flags */
export function query(flags = [], language = settings.language) {
  const parts = new URLSearchParams(settings.values);
  for (const pin of settings.pins) {
    const differences = Object.entries(pin).filter(([key, text]) => text !== settings.values[key]);
    parts.append("pin", differences.map((pair) => pair.join(":")).join(","));
  }
  for (const flag of flags) if (settings.flags.has(flag)) parts.append(flag, "1");
  if (language) parts.append("lang", language);
  return `${settings.link}&${parts}`;
}
