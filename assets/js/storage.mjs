// What the browser remembers. Storage is often barred inside a frame, where dcc.Store would stop
// the page; then this remembers until the page is closed.

/** @type {Map<string, unknown>} */
const meanwhile = new Map();

/** @type {(name: string, value: unknown) => void} */
export function remember(name, value) {
  try {
    localStorage.setItem(`bethedge-${name}`, JSON.stringify(value));
  } catch {
    meanwhile.set(name, value);
  }
}

/** @type {(name: string) => any} */
export function recall(name) {
  let text = null;
  try {
    text = localStorage.getItem(`bethedge-${name}`);
    return meanwhile.get(name) ?? JSON.parse(text ?? "null");
  } catch {
    return meanwhile.get(name) ?? text; // barred, or plain text
  }
}
