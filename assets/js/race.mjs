// Plays a simulated race: patches fill on three canvases while a curtain uncovers the plot.

import { $, $$, make, themed, write } from "./page.mjs";

const SECONDS = 10;
const COLUMNS = 12;
const CELL = 24;
const players = new WeakMap(); // card → { film, signature, share, playing }

export function loadFilm(card, film, signature) {
  if (players.get(card)?.signature === signature) return;
  const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const rows = Math.ceil(film.lanes[0].patches[0].length / 3 / COLUMNS);
  const lanes = film.lanes.map(({ label, tone }) => {
    const canvas = make("canvas", { width: COLUMNS * CELL, height: rows * CELL, role: "img", ariaLabel: `The first patches of ${label}` });
    return make("div", {}, make("b", { className: `tone-${tone}` }, label), canvas);
  });
  $(".lanes", card).replaceChildren(...lanes);
  $(".overlay", card).replaceChildren(make("div", { className: "curtain" }));
  players.set(card, { film, signature, share: still ? 1 : 0, playing: false });
  if (!still) togglePlay(card);
}

export function togglePlay(card) {
  const player = players.get(card);
  if (!player) return;
  if (player.share >= 1) player.share = 0;
  const turn = (player.playing = !player.playing && {});
  let last = performance.now();
  const tick = () => {
    if (players.get(card) !== player || player.playing !== turn || !card.isConnected) return;
    // It waits for its audience: a race that is scrolled out of sight does not run.
    const { top, bottom } = $(".canvas", card).getBoundingClientRect();
    const elapsed = top < innerHeight - 100 && bottom > 0 ? Math.min(performance.now() - last, 200) : 0;
    player.share = Math.min(1, player.share + elapsed / 1000 / SECONDS);
    last = performance.now();
    player.playing = player.share < 1 && turn;
    if (elapsed) showFrame(card);
    setTimeout(tick, 50);
  };
  if (turn) tick();
  showFrame(card);
}

export function showFrame(card) {
  if (!players.has(card)) return;
  const { film, share, playing } = players.get(card);
  write($("[data-action=play]", card), playing ? "Pause" : share < 1 ? "Play" : "Replay");
  const time = Number((share * film.duration).toPrecision(3));
  write($(".clock", card), `Time ${time}. Each square is one of the first patches; a dark one is in Y.`);
  $(".curtain", card).style.left = `${100 * share}%`;
  const colours = ["--a", "--b", "--grid", "--muted"].map(themed);
  $$("canvas", $(".lanes", card)).forEach((canvas, lane) => {
    const frames = film.lanes[lane].patches;
    const frame = frames[Math.min(Math.floor(share * (film.frames - 1)), frames.length - 1)];
    paint(canvas.getContext("2d"), frame, film.capacity, colours);
  });
}

/** A patch fills from the bottom: first its Bs, then its As. */
function paint(context, frame, capacity, [colourA, colourB, empty, hostile]) {
  context.reset();
  const side = CELL - 4;
  for (let patch = 0; 3 * patch < frame.length; patch++) {
    const [a, b, inY] = frame.slice(3 * patch, 3 * patch + 3);
    if (a < 0) break;
    const [x, y] = [(patch % COLUMNS) * CELL + 2, Math.floor(patch / COLUMNS) * CELL + 2];
    context.fillStyle = inY && a + b ? hostile : empty;
    context.fillRect(x - 1, y - 1, side + 2, side + 2);
    for (const [colour, count] of [[colourA, a + b], [colourB, b]]) {
      const height = Math.ceil((side * count) / capacity);
      context.fillStyle = colour;
      context.fillRect(x, y + side - height, side, height);
    }
  }
}
