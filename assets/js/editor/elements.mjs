// Small pieces of the form.

/** Text stays text. @type {(tag: string, properties?: object, ...children: (Node | string)[]) => any} */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @type {(edit: string, ...children: (Node | string)[]) => HTMLButtonElement} */
export function editButton(edit, ...children) {
  const button = element("button", {}, ...children);
  button.dataset.edit = edit;
  return button;
}

/** "β_A" as β and a subscript. @param {string} label */
export const withSubscripts = (label) => label.split(/_(\S)/).map((text, i) => (i % 2 ? element("sub", {}, text) : text));

/** @param {Element} row */
export const indexOf = (row) => Array.from(row.parentElement?.children ?? []).indexOf(row);
