// Whether a drag is under way, which Dash does not know. A held key or a playing slider counts.

export const REST_MILLISECONDS = 400; // a hand that is still for this long has stopped
let [isPressed, isSweeping, movedAt] = [false, false, -Infinity];

export const isDown = () => isPressed || isSweeping;
export const noteMove = () => (movedAt = performance.now());
export const isDragging = () => isDown() && performance.now() - movedAt < REST_MILLISECONDS;

/** @param {() => void} handle */
export function onRelease(handle) {
  for (const type of ["pointerup", "pointercancel", "keyup", "sweepend"]) addEventListener(type, handle, true);
  addEventListener("blur", handle);
}

/** @param {boolean} sweeping */
export function setSweeping(sweeping) {
  isSweeping = sweeping;
  if (!sweeping) dispatchEvent(new Event("sweepend"));
}

addEventListener("pointerdown", () => (isPressed = true), true);
addEventListener("keydown", (event) => (isPressed = event.repeat), true);
onRelease(() => (isPressed = false));
