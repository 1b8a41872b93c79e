// Whether a drag is under way, which Dash does not know. A held key counts as one.

export const REST_MILLISECONDS = 400; // a hand that is still for this long has stopped
export let isDown = false;
let movedAt = -Infinity;

export const noteMove = () => (movedAt = performance.now());
export const isDragging = () => isDown && performance.now() - movedAt < REST_MILLISECONDS;
/** benchmarks/page.py turns them off, to measure what they gain. */
export const takesShortcuts = () => isDown && !document.body.dataset.noShortcuts;

/** @param {() => void} handle */
export function onRelease(handle) {
  for (const type of ["pointerup", "pointercancel", "keyup"]) addEventListener(type, handle, true);
  addEventListener("blur", handle);
}

addEventListener("pointerdown", () => (isDown = true), true);
addEventListener("keydown", (event) => (isDown = event.repeat), true);
onRelease(() => (isDown = false));
