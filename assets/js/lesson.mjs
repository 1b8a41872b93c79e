// A student's prediction, and the model's verdict on it.

import { $, $$, on, page, sleep, wake } from "./dom.mjs";
import { earlierPrediction, keepPrediction } from "./predictions.mjs";
import { ask, visitor } from "./server.mjs";
import { settings } from "./settings.mjs";

const PAUSE_MILLISECONDS = 300;

/** @param {number | null} choice */
async function predict(choice) {
  const [opened, buttons] = [page(), $$("[data-choice]")];
  document.body.classList.toggle("predicted", choice !== null);
  buttons.forEach((button, i) => button.setAttribute("aria-pressed", i === choice));
  if (choice === null) return;
  keepPrediction(choice);
  $("#controls").disabled = false;
  wake();
  for (const question = { visitor: `${visitor}lesson`, query: settings.link, choice }; ; await sleep(PAUSE_MILLISECONDS)) {
    const answer = await ask("verdict", question);
    if (!answer || page() !== opened) return;
    dash_clientside.set_props("verdict", { children: answer.verdict });
    if (answer.isPending) continue;
    keepPrediction(choice, answer.right);
    return buttons.forEach((button, i) => button.classList.toggle("right", answer.right.includes(i)));
  }
}

addEventListener("opened", () => predict(earlierPrediction()));
on("click", "body:not(.predicted) [data-choice]", (button) => predict(Number(button.dataset.choice)));
