// A student's name and predictions in the open lesson, which only this browser keeps.
// Marks are not kept, since the teacher may mend a condition.

import { page } from "./dom.mjs";
import { recall, remember } from "./storage.mjs";

/** @param {"lesson" | "name"} kind */
const keyOf = (kind, lesson = page().lesson?.key) => `${kind}-${lesson}`;

/** The choice that was made at a step, in any tab. @type {(step: LessonStep) => number | null} */
export const predictionAt = (step) => recall(keyOf("lesson"))?.[step.id]?.choice ?? null;

/** The first one stands. @type {(step: LessonStep, choice: number) => void} */
export function keepPrediction(step, choice) {
  if (predictionAt(step) === null) remember(keyOf("lesson"), { ...recall(keyOf("lesson")), [step.id]: { choice } });
}

/** @returns {string} */
export const studentName = () => recall(keyOf("name")) ?? "";
/** @param {string} name */
export const keepName = (name) => remember(keyOf("name"), name);

/** @param {string} [lesson] its key, if it is not the open one */
export function forgetStudent(lesson) {
  remember(keyOf("lesson", lesson), {});
  remember(keyOf("name", lesson), "");
}
