/** @file Where the names go on the tube's upper wall, in pixels. Nothing here needs a browser. */

import { clamp } from "./numbers.js";

/**
 * @typedef {object} Name
 * @property {string} text
 * @property {string} colour
 * @property {number} middle
 * @property {number} [pointer] The place that it names, if that is a point.
 */

export const FUEL = "#62ccff";

/**
 * "fire" and "front" stay by their pointers. The names of the gas on either side give way to them,
 * and are shortened or left out rather than set over the wrong gas.
 * @type {(width: number, em: number, measure: (text: string) => number, fire: number | null, front: number) => Name[]}
 */
export function placeNames(width, em, measure, fire, front) {
  const half = (/** @type {string} */ text) => measure(text) / 2 + 0.3 * em;
  /** @type {Name[]} */
  const names = [{ text: "front →", colour: "#f4f6fb", middle: front, pointer: front }];
  if (fire !== null) names.push({ text: "fire", colour: "#ffd666", middle: fire, pointer: fire });
  names.sort((a, b) => a.middle - b.middle);
  const [first, last] = [names[0], names[names.length - 1]];
  const apart = first === last ? 0 : half(first.text) + half(last.text);
  const crowding = Math.max(1 - (last.middle - first.middle) / (apart || 1), 0);
  first.middle = clamp(first.middle - crowding * half(first.text), half(first.text), width - half(last.text) - apart);
  last.middle = clamp(last.middle, first.middle + apart, width - half(last.text));

  const [left, right] = [first.middle - half(first.text), last.middle + half(last.text)];
  const text = ["burned gas", "burned"].find((words) => 2 * half(words) <= left);
  if (text) names.push({ text, colour: "#ffab91", middle: clamp(0.06 * width, half(text), left - half(text)) });
  const middle = Math.max(0.86 * width, right + half("fuel"));
  if (middle + half("fuel") <= width) names.push({ text: "fuel", colour: FUEL, middle });
  return names;
}
