// The verdict on a prediction, and the summary of them all that a student hands in.

import { say } from "./dom.mjs";
import { predictionAt, studentName } from "./predictions.mjs";

/** @param {LessonStep} step */
const isRight = (step) => Boolean(step.answer?.right.some((choice) => choice === predictionAt(step)));
/** Then nobody is marked, since a slip in the lesson is not the student's. @param {LessonStep} step */
const hasNoRightChoice = (step) => step.answer?.right.length === 0;
/** @param {LessonStep} step */
export const awaitsMark = (step) => !step.answer && predictionAt(step) !== null;

/** @param {LessonStep} step */
export function verdictOn(step) {
  if (!step.answer) return say("asking");
  if (hasNoRightChoice(step)) return "";
  return say(`${step.markedBy}${isRight(step) ? "Agrees" : "Disagrees"}`);
}

/** @param {LessonStep} step */
function linesOf(step) {
  const choice = predictionAt(step);
  if (choice === null) return [say("skipped")];
  const chosen = say("chosen", { choice: step.choices[choice] });
  if (!step.answer || isRight(step)) return [chosen, verdictOn(step)];
  if (hasNoRightChoice(step)) return [chosen, say("unmarked")];
  const right = step.answer.right.map((each) => step.choices[each]).join(" / ");
  return [chosen, say(`${step.markedBy}Answers`, { choice: right })];
}

/** As plain text. Steps that are only to discuss are left out. @param {Lesson} lesson */
export function summaryOf({ title, steps }) {
  const asked = steps.filter((step) => step.choices.length);
  const total = asked.filter((step) => !hasNoRightChoice(step)).length;
  const score = asked.some(awaitsMark) ? say("asking") : say("score", { right: asked.filter(isRight).length, total });
  const name = studentName().trim();
  const heading = [title, name && say("name", { name }), score].filter(Boolean).join("\n");
  const parts = asked.map((step) => [`${steps.indexOf(step) + 1}. ${step.question}`, ...linesOf(step)].join("\n   "));
  return [heading, ...parts].join("\n\n");
}
