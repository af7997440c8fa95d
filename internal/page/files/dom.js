/** Helpers for the document. Whatever comes from the daemon goes in as text, never as markup. */

/**
 * @template {HTMLElement} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [_type] only tells the type checker what it is
 * @returns {T}
 */
export function byId(id, _type) {
  return /** @type {T} */ (document.getElementById(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * Leaves equal text alone, so that a selection lasts.
 * @param {Node} node
 * @param {string} text
 * @returns {boolean} whether it has changed
 */
export function setText(node, text) {
  if (node.textContent === text) return false;
  node.textContent = text;
  return true;
}

/** @param {Element} element */
export function lightUp(element) {
  element.animate([{ backgroundColor: 'var(--lit)' }, {}], 1500);
}

/** @type {WeakMap<Element, string>} */
const shapes = new WeakMap();

/**
 * Builds an element's children anew only if shape has changed, so that the focus lasts.
 * @param {Element} parent
 * @param {unknown} shape
 * @param {() => Node[]} build
 * @returns {boolean} whether it did
 */
export function rebuild(parent, shape, build) {
  const text = JSON.stringify(shape);
  if (shapes.get(parent) === text) return false;
  shapes.set(parent, text);
  parent.replaceChildren(...build());
  return true;
}

/**
 * @param {(Node | string)[]} cells
 * @returns {HTMLTableRowElement}
 */
export function row(...cells) {
  return make('tr', {}, ...cells.map(cell => make('td', {}, cell)));
}

/**
 * @param {string} id of a table
 * @returns {HTMLTableSectionElement}
 */
export function bodyOf(id) {
  return byId(id, HTMLTableElement).tBodies[0];
}

/**
 * @param {string} id of a table
 * @param {string[][]} rows
 */
export function fillTable(id, rows) {
  rebuild(bodyOf(id), rows, () => rows.map(cells => row(...cells)));
}

/**
 * Does what the user asked for, and shows why if it fails.
 * @param {() => Promise<unknown>} work
 */
export async function attempt(work) {
  setText(byId('problem'), '');
  await work().catch(error => setText(byId('problem'), error.message));
}

/**
 * @param {number} number
 * @returns {string}
 */
export function hex4(number) {
  return number.toString(16).toUpperCase().padStart(4, '0');
}

/**
 * @param {string} digits
 * @returns {string}
 */
export function spaced(digits) {
  return digits.replace(/..(?!$)/g, '$& ');
}
