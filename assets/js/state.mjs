// The page's state, which is exactly what a link holds, and who is told when it changes.

export const state = {
  about: null, // what the server said about the view; null while one is opening
  values: {}, // as text, in the server's spelling
  typed: {}, // text in boxes that the server has not accepted
  pins: [],
  flags: new Set(),
};

const listeners = [];
export const onChange = (listener) => listeners.push(listener);
export const changed = () => state.about && listeners.forEach((listener) => listener());

export function setValues(values) {
  for (const key of Object.keys(values)) delete state.typed[key];
  Object.assign(state.values, values);
  changed();
}

export const numberOf = (text) => (text === "perfect" ? Infinity : Number(text));

export function query(flags = state.flags) {
  const { version, view, place } = state.about;
  const parts = Object.entries({ v: version, view, ...place, ...state.values });
  for (const pin of state.pins) {
    const differences = Object.entries(pin).filter(([key, text]) => text !== state.values[key]);
    parts.push(["pin", differences.map((pair) => pair.join(":")).join(",")]);
  }
  parts.push(...[...flags].sort().map((flag) => [flag, 1]));
  return `?${new URLSearchParams(parts)}`;
}

let pressed = false;
let movedAt = -Infinity;
addEventListener("pointerdown", () => (pressed = true), true);
for (const type of ["pointerup", "pointercancel", "blur"]) addEventListener(type, (event) => {
  if (type !== "blur" || event.target === window) pressed = false;
}, true);
addEventListener("keydown", (event) => (pressed = event.repeat), true);
addEventListener("keyup", () => (pressed = false), true);
onChange(() => (movedAt = pressed ? performance.now() : -Infinity));

export const isPressed = () => pressed;
export const isMoving = () => pressed && performance.now() - movedAt < 250;
