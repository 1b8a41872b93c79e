// Plays a simulated race: patches fill on three canvases while a curtain uncovers the plot.

import { $, $$, on } from "./dom.mjs";
import { look } from "./theme.mjs";

const [SECONDS, COLUMNS, CELL] = [10, 12, 24];
/** @type {{card: HTMLElement, film: Film, share: number, playing: boolean} | undefined} */
let player;
let timer = 0;

/** @type {(card: HTMLElement, film: Film) => void} */
export function loadFilm(card, film) {
  const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
  if (player?.film !== film) player = { card, film, share: still ? 1 : 0, playing: !still };
  tick();
}

on("click", ".play", () => {
  if (player) Object.assign(player, { share: player.share % 1, playing: !player.playing });
  tick();
});

function tick(last = 0) {
  clearTimeout(timer);
  if (!player?.card.isConnected) return;
  const { card, film } = player;
  // It waits for its audience: a race that is scrolled out of sight does not run.
  const { top, bottom } = $(".canvas", card).getBoundingClientRect();
  const elapsed = last && top < innerHeight - 100 && bottom > 0 ? Math.min(performance.now() - last, 200) : 0;
  const share = (player.share = Math.min(1, player.share + elapsed / 1000 / SECONDS));
  player.playing &&= share < 1;
  if (player.playing) timer = setTimeout(tick, 50, performance.now());

  $(".play", card).textContent = player.playing ? "Pause" : share < 1 ? "Play" : "Replay";
  $(".clock", card).textContent = `Time ${Number((share * film.duration).toPrecision(3))}.`;
  $(".curtain", card).style.left = `${100 * share}%`;
  film.lanes.forEach(({ label, patches }, lane) => {
    $$(".lanes b", card)[lane].textContent = label;
    const frame = patches[Math.min(Math.floor(share * (film.frames - 1)), patches.length - 1)];
    paint($$(".lanes canvas", card)[lane], frame, film.capacity);
  });
}

/**
 * A patch fills from the bottom: first its Bs, then its As.
 * @type {(canvas: HTMLCanvasElement, frame: number[], capacity: number) => void}
 */
function paint(canvas, frame, capacity) {
  Object.assign(canvas, { width: COLUMNS * CELL, height: Math.ceil(frame.length / 3 / COLUMNS) * CELL });
  const [context, side] = [canvas.getContext("2d"), CELL - 4];
  for (let patch = 0; context && frame[3 * patch] >= 0; patch++) {
    const [a, b, inY] = frame.slice(3 * patch, 3 * patch + 3);
    const [x, y] = [(patch % COLUMNS) * CELL + 2, Math.floor(patch / COLUMNS) * CELL + 2];
    context.fillStyle = look(inY && a + b ? "--muted" : "--grid");
    context.fillRect(x - 1, y - 1, side + 2, side + 2);
    for (const [tone, count] of Object.entries({ "--a": a + b, "--b": b })) {
      const height = Math.ceil((side * count) / capacity);
      context.fillStyle = look(tone);
      context.fillRect(x, y + side - height, side, height);
    }
  }
}
