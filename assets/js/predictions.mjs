// A student's predictions, which only this browser keeps, and the summary to hand in.

import { $, on, page, say } from "./dom.mjs";
import { recall, remember } from "./storage.mjs";

/** By the id of each step. @type {(lesson: Lesson) => Record<string, Prediction>} */
const madeIn = (lesson) => recall(`lesson-${lesson.key}`) ?? {};

/** The choice that was made at this step before, if any. */
export function earlierPrediction() {
  const { lesson } = page();
  return (lesson && madeIn(lesson)[lesson.steps[lesson.step].id]?.choice) ?? null;
}

/** @type {(choice: number, right?: number[]) => void} */
export function keepPrediction(choice, right) {
  const { lesson } = page();
  if (!lesson) return;
  const [made, { id }] = [madeIn(lesson), lesson.steps[lesson.step]];
  remember(`lesson-${lesson.key}`, { ...made, [id]: { choice, right: right ?? made[id]?.right ?? [] } });
  writeSummary();
}

function writeSummary() {
  const { lesson } = page();
  if (!lesson || !$("#summary")) return;
  const made = lesson.steps.map(({ id }) => madeIn(lesson)[id]);
  const steps = lesson.steps.map(({ question, choices }, i) => {
    const lines = [say("skipped")];
    if (made[i]) {
      const { choice, right } = made[i];
      const verdict = right.includes(choice) ? "right" : right.length ? "wrong" : "unmarked";
      const answer = right.map((each) => choices[each]).join(" / ");
      lines.splice(0, 1, say("chosen", { choice: choices[choice] }), say(verdict, { choice: answer }));
    }
    return [`${i + 1}. ${question}`, ...lines].join("\n   ");
  });
  const right = made.filter((each) => each?.right.includes(each.choice)).length;
  const name = $("#student").value.trim();
  const heading = [lesson.title, name && say("name", { name }), say("score", { right, total: steps.length })];
  $("#summary").textContent = [heading.filter(Boolean).join("\n"), ...steps].join("\n\n");
}

on("input", "#student", writeSummary);
on("click", "#print-summary", () => {
  document.documentElement.classList.add("handing-in");
  addEventListener("afterprint", () => document.documentElement.classList.remove("handing-in"), { once: true });
  print();
});
on("click", "#start-again", () => remember(`lesson-${page().lesson?.key}`, {}));
