// The only file that relies on what Dash does not document. tests/browser/test_dash.py checks it.
//
// Dash keeps the page in a Redux store, and every component looks at each change to it. One callback
// makes some twenty changes, and most only move it along Dash's queues. So the components are told of
// the rest alone, once for a whole burst, and in a drag late enough that the next request leaves first.
// Callbacks still see every change at once.

import { isDragging } from "./hand.mjs";

const LATE_MILLISECONDS = 50;
const QUEUES = "callbacks";

/** @typedef {{getState: () => Record<string, unknown>, subscribe: (listener: () => void) => unknown}} Store */

/** @type {(listener: () => void, store: Store) => () => void} */
function gathered(listener, store) {
  let [isWaiting, state] = [false, store.getState()];
  function tell() {
    if (isWaiting) {
      isWaiting = false;
      listener();
    }
  }
  return () => {
    const before = state;
    state = store.getState();
    if (Object.keys(state).every((part) => part === QUEUES || state[part] === before[part])) return;
    // Our callbacks look for a new view's elements as soon as it has come.
    if (!isDragging() || document.body.matches(".opening")) queueMicrotask(tell);
    else if (!isWaiting) setTimeout(tell, LATE_MILLISECONDS);
    isWaiting = true;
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
