// The values at which a slider stops. In a saved page a setting can have no others.

import { page } from "./dom.mjs";
import { numberOf, settings } from "./settings.mjs";

/** Its place among the stops. @type {(key: string, value?: number) => number} */
export function nearestStop(key, value = numberOf(settings.values[key])) {
  const stops = page().fields[key].stops.map(numberOf);
  const above = stops.findIndex((stop) => stop >= value);
  if (above < 1) return above < 0 ? stops.length - 1 : 0;
  return value - stops[above - 1] < stops[above] - value ? above - 1 : above;
}

/** @type {(key: string, value: number) => string} */
export const stopNearest = (key, value) => page().fields[key].stops[nearestStop(key, value)];

/** The next one up or down, if there is one. @type {(key: string, direction: number) => string | undefined} */
export const stopBeside = (key, direction) => page().fields[key].stops[nearestStop(key) + direction];
