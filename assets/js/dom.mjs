// Small helpers for the document and for Dash.

/** @type {(selector: string, within?: ParentNode) => any} */
export const $ = (selector, within = document) => within.querySelector(selector);
/** @type {(selector: string, within?: ParentNode) => any[]} */
export const $$ = (selector, within = document) => Array.from(within.querySelectorAll(selector));
/** Writes to a dcc.Store. @type {(id: string | Id, data: unknown) => void} */
export const store = (id, data) => dash_clientside.set_props(id, { data });
/** @type {() => Page} */
export const page = () => dash_component_api.getLayout("page").props.data;
/** From components/layout/words.py. @type {(kind: string, values?: Record<string, unknown>) => string} */
export const say = (kind, values = {}) =>
  `${dash_component_api.getLayout("words").props.data[kind]}`.replace(/\{(\w+)\}/g, (_, name) => `${values[name]}`);
/** Makes the gate look again at what to ask for, and what to draw. */
export const wake = () => dispatchEvent(new Event("wake"));

/** For all that match, now or later. @type {(type: string, selector: string, handle: Handler) => void} */
export const on = (type, selector, handle) =>
  document.addEventListener(type, (/** @type {any} */ event) => {
    const element = event.target.closest?.(selector);
    if (element) handle(element, event);
  }, true);
