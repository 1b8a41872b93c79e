// Dash builds the page and calls `opened`. The modules in js/ do the rest.

import "./js/actions.mjs";
import { openLink, opened } from "./js/navigation.mjs";
import { $, until } from "./js/page.mjs";

window.dash_clientside = Object.assign(window.dash_clientside ?? {}, {
  bethedge: { opened: (description) => void opened(description) },
});

await until(() => $("#main"));
try {
  $("#introduction").hidden = Boolean(localStorage.getItem("bethedge-introduced"));
} catch {
  $("#introduction").hidden = false; // storage is often barred inside a frame
}
openLink(location.search, "replace");
