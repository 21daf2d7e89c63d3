/** @file Small helpers for the page. */

export const SVG = "http://www.w3.org/2000/svg";

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} [properties]
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function create(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @type {<K extends keyof SVGElementTagNameMap>(tag: K, attributes: object, ...children: (Node | string)[]) => SVGElementTagNameMap[K]} */
export function createSvg(tag, attributes, ...children) {
  const element = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** @type {(width: number, height: number, options?: CanvasRenderingContext2DSettings) => CanvasRenderingContext2D} */
export const createContext = (width, height, options) =>
  /** @type {CanvasRenderingContext2D} */ (create("canvas", { width, height }).getContext("2d", options));

/** @type {(parent: Element, selector: string) => HTMLElement[]} */
export const findAll = (parent, selector) => [...parent.querySelectorAll(selector)];

/** @param {Event | MutationRecord} event */
export const targetOf = (event) => /** @type {HTMLElement} */ (event.target);

export const randomId = () => `mx-${Math.random().toString(36).slice(2)}`;

/** @param {number} ms */
export const pause = (ms) => new Promise((done) => setTimeout(done, ms));

/**
 * Polls until the condition holds, or for `seconds` if it never does.
 * @type {(condition: () => unknown, seconds?: number) => Promise<void>}
 */
export async function until(condition, seconds = Infinity) {
  for (let waited = 0; waited < 1000 * seconds && !condition(); waited += 30) await pause(30);
}

/** @type {(signal: AbortSignal, ...observers: { disconnect(): void }[]) => void} */
export function disconnectOnAbort(signal, ...observers) {
  for (const observer of observers) signal.addEventListener("abort", () => observer.disconnect());
}

/** @type {(name: string, content: Blob) => void} */
export function download(name, content) {
  const href = URL.createObjectURL(content);
  create("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10000);
}

const reported = new Set();

/**
 * Logs a failure that the page can work around. Each is logged once, since some recur at every frame.
 * @type {(consequence: string, error: unknown) => void}
 */
export function report(consequence, error) {
  if (!reported.has(consequence)) console.warn(`majda-explorer: ${consequence}.`, error);
  reported.add(consequence);
}
