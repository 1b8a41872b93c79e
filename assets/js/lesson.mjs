// A step keeps its plots veiled until the student has made a prediction.

import { $, $$, write } from "./page.mjs";

let prediction, answer;

export function startLesson() {
  prediction = answer = undefined;
  for (const part of $$(".veiled .plot, .veiled .side")) part.inert = true;
}

export function predict(choice) {
  prediction ??= choice;
  $(".stage").classList.remove("veiled");
  for (const part of $$(".stage [inert]")) part.inert = false;
  showAnswer(answer);
}

export function showAnswer(latest) {
  answer = latest;
  if (prediction === undefined) return;
  const right = answer?.right ?? [];
  $$("[data-choice]").forEach((button, choice) => {
    button.ariaPressed = choice === prediction;
    button.ariaDisabled = true;
    button.classList.toggle("right", right.includes(choice));
  });
  const verdict = right.includes(prediction) ? "The model agrees." : "The model says otherwise.";
  write($("#verdict"), answer?.right ? `${verdict} ${answer.explanation}` : answer?.message ?? "Asking the model…");
}
