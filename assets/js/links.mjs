// Keeps the address bar equal to the settings. dcc.Location alone would push every step of a drag.

import { tellComponents } from "./dash_private.mjs";
import { $, $$, on, page, say, store } from "./dom.mjs";
import { isDown, onRelease } from "./hand.mjs";
import { query, settings } from "./settings.mjs";

const WRITING_MILLISECONDS = 100; // Safari refuses a page that writes its address very often
/** Each view's settings by its tab's link, for coming back to it. @type {Texts} */
const visited = {};
let [opening, written, openTimer, writeTimer] = [0, 0, 0, 0];

// A frame shares its host's history, and Back belongs to the host.
if (window.parent !== window) history.pushState = history.replaceState;

/** @param {string} search */
export function followLink(search) {
  if (opening && opening === settings.opening && search === query(page().linkFlags)) return dash_clientside.no_update;
  if (settings.opening && $$(".links a").some((link) => link.search === search)) {
    if (!page().lesson) visited[settings.link] = query([], null);
    const kept = ["projector", "embed"].filter((flag) => settings.flags.has(flag)).map((flag) => `${flag}=1`);
    search = [visited[search] ?? search, ...kept, ...(settings.language ? [`lang=${settings.language}`] : [])].join("&");
  }
  document.body.classList.add("opening");
  $("#lessons").open = false;
  return addressOf(search.slice(0, 5000), 1);
}

/** It is sent again until the server answers. @type {(search: string, tries: number) => object} */
function addressOf(search, tries) {
  clearTimeout(openTimer);
  openTimer = setTimeout(() => {
    $("#notice-server").textContent = say("noAnswer");
    store("address", addressOf(search, tries + 1));
  }, Math.min(3000 * tries, 12000));
  return { query: search, opening: ++opening };
}

export function writeAddress() {
  clearTimeout(writeTimer);
  if (settings.opening !== opening) return;
  if (written === opening) return void (writeTimer = setTimeout(() => isDown() || write("pushState"), WRITING_MILLISECONDS));
  clearTimeout(openTimer);
  document.title = page().title;
  if (written && (page().lesson || document.activeElement === document.body)) $("#main").focus({ preventScroll: true });
  written = opening;
  write("replaceState");
}

/** @param {"pushState" | "replaceState"} step */
function write(step) {
  writeTimer = 0;
  if (!opening || settings.opening !== opening) return;
  $("#new-tab").href = query(["hold"]);
  for (const link of $$(".language")) link.href = query(page().linkFlags, link.lang);
  if (query(page().linkFlags) === location.search) return;
  history[step](null, "", query(page().linkFlags));
  dash_clientside.set_props("location", { search: location.search });
  tellComponents(); // told after a press of Back, dcc.Location would undo it
}

// A whole drag is one entry in the history, and its last step may reach the settings after the release.
onRelease(() => writeTimer && writeAddress());
on("click", "a", () => write("pushState"));
