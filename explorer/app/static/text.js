/** @file Text with subscripts, and its width. */

import { create, createContext, createSvg, SVG } from "./dom.js";

/** E_A and its like, except in a quoted formula, which stays as it was typed. */
const SUBSCRIPTED = /\b([Euq])_(A|ig|off|weak|max)\b(?![^“]*”)/;

/**
 * Fills an HTML or SVG element with text, in which E_A and its like get true subscripts.
 * @type {<E extends Element>(element: E, text: string) => E}
 */
export function setText(element, text) {
  const [first, ...rest] = text.split(SUBSCRIPTED);
  element.replaceChildren(first);
  for (let i = 0; i < rest.length; i += 3) {
    const [symbol, subscript, after] = rest.slice(i, i + 3);
    if (element.namespaceURI === SVG) {
      element.append(symbol, createSvg("tspan", { dy: "0.25em", "font-size": "80%" }, subscript));
      if (after) element.append(createSvg("tspan", { dy: "-0.2em" }, after));
    } else element.append(symbol, create("sub", {}, subscript), after);
  }
  return element;
}

/** @param {Element[]} texts Elements that bqplot has filled with plain text. */
export function lowerSubscripts(texts) {
  for (const text of texts) if (SUBSCRIPTED.test(text.textContent)) setText(text, text.textContent);
}

/** The text of a title or caption, with its subscripts written as in E_A. @param {string} html */
export const plainText = (html) =>
  new DOMParser().parseFromString(html.replaceAll("<sub>", "_"), "text/html").body.textContent;

const context = createContext(0, 0);

/**
 * Returns a function that gives the width of a text in pixels. It holds until the next call.
 * @type {(font: string) => (text: string) => number}
 */
export function measureIn(font) {
  context.font = font;
  return (text) => context.measureText(text).width;
}
