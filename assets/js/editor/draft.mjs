// The lesson that is being written, which only this browser keeps.

import { recall, remember } from "../storage.mjs";

/** `index` is that of the step in the form. */
export const draft = { lesson: /** @type {DraftLesson} */ ({ title: "", step: [] }), index: 0, isKept: true };
/** What the server has said of the form. It is filled in before the form is first drawn. */
export const form = /** @type {Form} */ ({});

/** @type {string[]} */
const earlier = [];

export const currentStep = () => draft.lesson.step[draft.index];
export const canUndo = () => earlier.length > 0;

export function recallDraft() {
  const kept = recall("draft");
  if (Array.isArray(kept?.lesson?.step)) Object.assign(draft, { lesson: kept.lesson, index: kept.index });
}

export function keepDraft() {
  draft.index = Math.max(0, Math.min(draft.index, draft.lesson.step.length - 1));
  draft.isKept = remember("draft", { lesson: draft.lesson, index: draft.index });
}

/** Call it before a change, for `undo` to come back to. */
export function allowUndo() {
  earlier.push(JSON.stringify(draft));
}

export function undo() {
  Object.assign(draft, JSON.parse(earlier.pop() ?? "{}"));
}
