// What Dash's <details> and <dialog> do not report, and the one thing that the browser remembers.

import { $, on, page } from "./dom.mjs";

on("click", "body", (_, { target }) => target.closest("#lessons") || $("#lessons")?.removeAttribute("open"));
on("keydown", "#lessons", (menu, { key }) => key === "Escape" && menu.removeAttribute("open"));
on("click", "#open-share", () => $("#share").showModal());
on("click", "#close-share, #print", () => $("#share").close());
on("click", ".unpin", (button) => button.previousElementSibling.focus());
on("click", ".enlarge", () => scrollTo(0, 0));
on("toggle", "#model", () => dash_clientside.set_props("equations", { children: page().equations }));

/** Returns whether to hide it. @type {(about?: number, gotIt?: number, hidden?: boolean) => boolean} */
export function toggleIntroduction(about, gotIt, hidden) {
  try {
    if (!about && !gotIt) return Boolean(localStorage.getItem("bethedge-introduced"));
    localStorage.setItem("bethedge-introduced", "yes");
  } catch {
    // Storage is often barred inside a frame, and dcc.Store would then stop the page.
    if (!about && !gotIt) return false;
  }
  return !hidden;
}
