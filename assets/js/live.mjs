// Keeps one request in flight. The newest settings go next, so a drag builds no queue.

import { acceptTyped } from "./controls.mjs";
import { showAnswer } from "./lesson.mjs";
import { $, $$, pause, post, Refusal, write } from "./page.mjs";
import { finishedPlots, markStale, showPlots, signatures } from "./plots.mjs";
import { isMoving, onChange, query, state } from "./state.mjs";
import { onlyPlot } from "./turns.mjs";

// During a drag, settings are held this long for their first result, or none would ever finish.
const HOLD_MILLISECONDS = 900;

const visitor = crypto.getRandomValues(new Uint32Array(3)).join("");
let running = false;
let ordered = [];
let wake = () => {};

export const serverNotice = (text) => write($("#notice-server"), text);
const current = () => state.about && { about: state.about, query: query(new Set()), typed: { ...state.typed } };
const same = (one, other) =>
  one?.about === other?.about && one?.query === other?.query && `${Object.entries(one?.typed ?? {})}` === `${Object.entries(other?.typed ?? {})}`;
const unfinished = (part) => ["pending", "sketch"].includes(part?.state);
const rest = (milliseconds) => Promise.race([pause(milliseconds), new Promise((resolve) => (wake = resolve))]);

let settled = null;
onChange(() => {
  if (same(settled, current())) return;
  settled = null;
  markStale();
  wake();
  if (!running) run();
});

async function run() {
  running = true;
  try {
    let asked, askedAt;
    let holding = false;
    let failures = 0;
    while (state.about && !settled) {
      if (!(holding && asked.about === state.about) && !same(asked, current())) {
        [asked, askedAt] = [current(), performance.now()];
      }
      const reply = await ask(asked);
      holding = false;
      failures = reply ? 0 : failures + 1;
      if (!reply) await rest(Math.min(500 * failures, 3000));
      if (!reply || asked.about !== state.about) continue;

      const age = performance.now() - askedAt;
      const pending = show(reply, asked, same(asked, current()));
      holding = reply.reading.state === "pending" && isMoving() && age < HOLD_MILLISECONDS;
      const unchanged = same(asked, current()); // accepting typed text changes the state
      if (unchanged && !pending) {
        settled = asked;
      } else if (holding) {
        await pause(reply.crowded ? 300 : 30);
      } else if (unchanged) {
        const patience = reply.crowded ? 500 : Math.min(30 + age / 20, 500);
        await rest(reply.busy ? 1000 + 1000 * Math.random() : patience);
      }
    }
  } finally {
    running = false;
  }
}

async function ask({ query, typed }) {
  try {
    const body = { query, typed, visitor, ordered, moving: isMoving(), shown: signatures(), finished: finishedPlots(), only: onlyPlot() };
    const reply = await (await post("frame", body)).json();
    serverNotice(reply.busy ? "The server is busy. Your place is not lost: trying again…" : "");
    return reply;
  } catch (error) {
    const refused = error instanceof Refusal;
    serverNotice(refused ? `The server refused: ${error.message}` : "The connection is lost. Trying again…");
    return null;
  }
}

/** Returns whether anything is still on its way. */
function show(reply, asked, upToDate) {
  ordered = reply.ordered;
  const { reading, plots, lesson } = reply;
  const sentence = $("#sentence");
  if (reading.state !== "pending") write(sentence, reading.sentence ?? reading.message);
  // While busy, a screen reader does not read out every sentence of a drag.
  sentence.ariaBusy = unfinished(reading) || !upToDate;
  for (const note of $$("[data-note]")) write(note, reply.notes[note.dataset.note]);
  showPlots(plots, upToDate, reply.only);
  showAnswer(lesson);
  acceptTyped(asked.typed, reply.accepted, reply.errors);
  return Boolean(reply.only) || [reading, lesson, ...Object.values(plots)].some(unfinished);
}
