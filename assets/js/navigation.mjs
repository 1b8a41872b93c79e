// Opens links without a reload, and keeps the address bar equal to the state.

import { prepareControls } from "./controls.mjs";
import { startLesson } from "./lesson.mjs";
import { serverNotice } from "./live.mjs";
import { $, $$, make, on, setProps, until } from "./page.mjs";
import { forgetPlots } from "./plots.mjs";
import { changed, isPressed, onChange, query, state } from "./state.mjs";

const lastSeen = {}; // each view's settings, for coming back to its tab
let opening = 0;
let historyStep = "replace";
let watchdog, addressTimer;

/** `step` is "push" or "replace". */
export function openLink(search, step, attempt = 0) {
  clearTimeout(addressTimer);
  clearTimeout(watchdog);
  if (state.about && !state.about.place) lastSeen[state.about.view] = query(new Set());
  state.about = null;
  historyStep = step;
  document.body.classList.add("opening");
  setProps("address", { data: { query: search.slice(0, 5000), opening: ++opening } });
  watchdog = setTimeout(() => {
    serverNotice("The server does not answer. Trying again…");
    openLink(search, step, attempt + 1);
  }, Math.min(3000 * (attempt + 1), 12000));
}

export async function opened(about) {
  if (about.opening !== opening) return;
  clearTimeout(watchdog);
  await until(() => about.opening !== opening || $(`#stage-${opening}`));
  if (about.opening !== opening) return;

  const { values, pins, flags, notices, title, place, view } = about;
  Object.assign(state, { about, values: { ...values }, typed: {}, pins, flags: new Set(flags) });
  document.title = title;
  document.body.classList.remove("opening");
  for (const tab of $$("nav a")) tab.ariaCurrent = !place && tab.dataset.view === view ? "page" : null;
  $("nav [aria-current]")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  showLinkNotices(notices);
  forgetPlots();
  prepareControls();
  startLesson();
  writeAddress();
  if (opening > 1 && (place || document.activeElement === document.body)) $("#main").focus({ preventScroll: true });
  changed();
}

function showLinkNotices(notices) {
  const list = make("ul", {}, ...notices.map((text) => make("li", {}, text)));
  const close = make("button", { type: "button", onclick: () => showLinkNotices([]) }, "Dismiss");
  $("#notice-link").replaceChildren(...(notices.length ? ["Left out of this link:", list, close] : []));
}

function writeAddress() {
  clearTimeout(addressTimer);
  if (!state.about) return;
  if (query() !== location.search) history[`${historyStep}State`](null, "", query());
  historyStep = "push";
}

// One entry in the history for a whole drag.
function writeAddressAtRest() {
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => (isPressed() ? writeAddressAtRest() : writeAddress()), 200);
}

onChange(writeAddressAtRest);
addEventListener("pointerup", () => setTimeout(writeAddress, 30));
addEventListener("popstate", () => openLink(location.search, "replace"));

on("click", "a[href^='?']", (link, event) => {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  $("#lessons").open = false;
  writeAddress();
  const current = state.about && !state.about.place && state.about.view === link.dataset.view;
  if (current) return;
  const kept = ["projector", "embed"].filter((flag) => state.flags.has(flag));
  scrollTo(0, 0);
  openLink((lastSeen[link.dataset.view] ?? link.search) + kept.map((flag) => `&${flag}=1`).join(""), "push");
});
