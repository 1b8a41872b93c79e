// Drawing is the slow part of a frame. So during a drag one plot, the first that changed, is drawn
// every time. The others in sight take turns, and the rest wait until the hand stops.

import { isMoving } from "./state.mjs";

const TURN_MILLISECONDS = 700;
const lastTurns = {}; // by plot
let lead = null;
let offeredAt = 0;
let offered = false;
const isDue = () => performance.now() - offeredAt > TURN_MILLISECONDS;

const unseen = new Set();
const lookout = new IntersectionObserver((changes) => {
  for (const { target, isIntersecting } of changes) {
    if (target.isConnected) unseen[isIntersecting ? "delete" : "add"](target.dataset.plot);
  }
});
export const watchSight = (card) => lookout.observe(card);

/** The one plot worth asking for now, if there is one. */
export const onlyPlot = () => (isMoving() && !isDue() ? lead : null);

/** For when fresh figures of all the plots have come. */
export function offerTurn() {
  if (isDue()) [offered, offeredAt] = [true, performance.now()];
}

export function nextToDraw(undrawn) {
  if (!isMoving()) {
    lead = null;
    return undrawn[0];
  }
  const waiting = undrawn.filter((plot) => !unseen.has(plot));
  if (!lead) [lead, offered, offeredAt] = [waiting[0] ?? null, false, performance.now()];
  const [other] = waiting.filter((plot) => plot !== lead).sort((a, b) => (lastTurns[a] ?? 0) - (lastTurns[b] ?? 0));
  if (other && offered) {
    [offered, lastTurns[other]] = [false, performance.now()];
    return other;
  }
  return waiting.includes(lead) ? lead : null;
}
