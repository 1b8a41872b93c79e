// The only file that relies on what Dash does not document. tests/browser/test_dash.py checks it.
//
// Dash keeps the page in a Redux store, and every component looks at each change to it. One callback
// makes some twenty changes, and most only move it along Dash's queues. So the components are told of
// the rest alone, once for a whole chain of callbacks, and late enough that the next request leaves
// first. Callbacks still see every change at once.

const LATE_MILLISECONDS = 50;
const QUEUES = "callbacks";

/** @typedef {{getState: () => Record<string, unknown>, subscribe: (listener: () => void) => unknown}} Store */

/** @type {Set<() => void>} */
const untold = new Set();
let timer = 0;

export function tellComponents() {
  clearTimeout(timer);
  const listeners = [...untold];
  untold.clear();
  for (const listener of listeners) listener();
}

// A button counts presses from the count that it was last told, so no hand may find it out of date.
for (const type of ["pointerdown", "keydown", "beforeprint"]) addEventListener(type, tellComponents, true);

/** @type {(listener: () => void, store: Store) => () => void} */
function gathered(listener, store) {
  let state = store.getState();
  return () => {
    const before = state;
    state = store.getState();
    if (Object.keys(state).every((part) => part === QUEUES || state[part] === before[part])) return;
    // Our callbacks look for a new view's elements as soon as it has come.
    if (document.body.matches(".opening")) queueMicrotask(tellComponents);
    else if (!untold.size) timer = setTimeout(tellComponents, LATE_MILLISECONDS);
    untold.add(listener);
  };
}

/** Dash lists its store here after its callbacks have subscribed, and before its components do. */
class Stores extends Array {
  /** @param {Store} store */
  push(store) {
    const { subscribe } = store;
    store.subscribe = (listener) => subscribe(gathered(listener, store));
    return super.push(store);
  }
}

Object.assign(window, { dash_stores: new Stores() });
