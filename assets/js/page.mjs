// Small helpers for the document and the server.

export const $ = (selector, within = document) => within.querySelector(selector);
export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];
export const setProps = (id, props) => window.dash_clientside.set_props(id, props);
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
export const themed = (name) => getComputedStyle(document.body).getPropertyValue(name).trim();
export const api = (route) =>
  `${JSON.parse($("#_dash-config").textContent).requests_pathname_prefix}api/${route}`;

export async function until(test, every = 10) {
  while (!test()) await pause(every);
}

export function on(type, selector, handle, options) {
  const listener = (event) => {
    const element = event.target.closest?.(selector);
    if (element) handle(element, event);
  };
  document.addEventListener(type, listener, options);
}

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Text, never markup. "_" makes the next character a subscript. */
export function write(element, text) {
  if (!element || element.dataset.text === text) return;
  element.dataset.text = text;
  const parts = text.split(/(?<=[^\x00-\x7F]|\b\w)_(\w)/u);
  element.replaceChildren(...parts.map((part, i) => (i % 2 ? make("sub", {}, part) : part)));
}

export class Refusal extends Error {}

export async function post(route, body) {
  const response = await fetch(api(route), {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(15000),
  });
  if (response.ok) return response;
  // A proxy answers 502 to 504 for a server that is away, which is no fault of the request.
  throw response.status > 501 ? new Error("away") : new Refusal((await response.text()).slice(0, 400));
}

let toastTimer;
export function toast(text) {
  $("#toast").textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => ($("#toast").textContent = ""), 3000);
}
