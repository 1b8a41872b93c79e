// What Dash's <details> and <dialog> do not report, and whether to show the introduction.

import { $, $$, on, page } from "./dom.mjs";
import { recall, remember } from "./storage.mjs";

on("click", "body", (_, { target }) => target.closest("#lessons") || $("#lessons")?.removeAttribute("open"));
on("keydown", "#lessons", (menu, { key }) => key === "Escape" && menu.removeAttribute("open"));
// dcc.Dropdown gives its tab stop to a field that screen readers cannot see, and controls.css hides.
on("keydown", "body", () => $$("button.dropdown").forEach((button) => (button.tabIndex = 0)));
on("click", "#open-share", () => $("#share").showModal());
on("click", "#close-share, #print", () => $("#share").close());
on("click", ".unpin", (button) => button.previousElementSibling.focus());
on("click", ".enlarge", () => scrollTo(0, 0));
on("toggle", "#model", () => dash_clientside.set_props("equations", { children: page().equations }));

/** Returns whether to hide it. @type {(about?: number, gotIt?: number, hidden?: boolean) => boolean} */
export function toggleIntroduction(about, gotIt, hidden) {
  if (!about && !gotIt) return Boolean(recall("introduced"));
  remember("introduced", true);
  return !hidden;
}
