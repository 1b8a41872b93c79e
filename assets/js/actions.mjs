// What each button does. A button names its handler in data-action.

import { copy, exportPlot, linkWith, share, showTable } from "./exports.mjs";
import { predict } from "./lesson.mjs";
import { $, $$, on, setProps, toast } from "./page.mjs";
import { togglePlay } from "./race.mjs";
import { changed, setValues, state } from "./state.mjs";

const keyOf = (button) => button.closest(".control").dataset.key;

const actions = {
  preset: (button) => setValues(state.about.presets[button.dataset.preset]),
  choose: (button) => setValues({ [keyOf(button)]: button.dataset.value }),
  switch: (button) => setValues({ [keyOf(button)]: button.ariaChecked === "true" ? "0" : "1" }),
  predict: (button) => predict(Number(button.dataset.choice)),
  play: (button) => togglePlay(button.closest(".plot")),
  export: (button) => exportPlot(button.closest(".plot"), button.dataset.as),
  share,
  closeShare: () => $("#share").close(),
  copyLink: () => copy($("#share-link").textContent, "Link"),
  copyEmbed() {
    const source = linkWith(new Set(["embed"])).replaceAll("&", "&amp;");
    copy(`<iframe src="${source}" title="bethedge" width="100%" height="640"></iframe>`, "Embed code");
  },
  reset() {
    state.pins = [];
    state.flags.delete("hold");
    setValues(state.about.defaults);
  },
  pin() {
    state.pins = [...state.pins, { ...state.values }].slice(-state.about.mostPins);
    toast("Pinned. Now change something to compare.");
    changed();
  },
  unpin() {
    state.pins = [];
    $("[data-action=pin]").focus();
    changed();
  },
  flag({ dataset: { flag } }) {
    if (!state.flags.delete(flag)) state.flags.add(flag);
    changed();
  },
  explain: (button) => (button.ariaPressed = $(".stage").classList.toggle("explained")),
  enlarge(button) {
    for (const card of $$(".plot")) card.classList.toggle("enlarged", card.contains(button));
    scrollTo(0, 0);
  },
  introduce() {
    $("#introduction").hidden = !$("#introduction").hidden;
    try {
      localStorage.setItem("bethedge-introduced", "yes");
    } catch {
      // Without storage the introduction shows again next time, which does no harm.
    }
  },
};

on("click", "[data-action]", (button) => state.about && actions[button.dataset.action](button));
on("click", "body", (_, { target }) => target.closest("#lessons") || $("#lessons")?.removeAttribute("open"));
on("keydown", "#lessons", (menu, { key }) => key === "Escape" && menu.removeAttribute("open"));
on("toggle", ".data", (details) => showTable(details.closest(".plot")), true);
on("toggle", "#model", () => state.about && setProps("equations", { children: state.about.equations }), true);
