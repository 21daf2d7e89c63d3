/**
 * @file Which gas each column of the tube's picture shows. The browser's half of gas.py.
 * The "levels" of the gas are u, z and the fire's light. A "fraction" is of the tube's width.
 */

/** @import { Snapshot } from "./tube_film.js" */
import { clamp, lastUpTo, mix } from "./numbers.js";

/**
 * @typedef {object} Wave The steady wave. Its x is 0 at the anchor that the camera follows.
 * @property {Float64Array} x
 * @property {Float32Array[]} levels At each x.
 * @property {number} shock Its x.
 * @property {number} fire Its x.
 * @property {number} tail The distance from the anchor to the burned gas.
 *
 * @typedef {object} Scale How x is laid along the tube.
 * @property {number} span The units of x that the whole width would hold without compression.
 * @property {number} tail
 * @property {Float64Array} edges The x at each column's edge.
 *
 * @typedef {Record<"u" | "z" | "light", Float32Array>} Gas A value for each column.
 */

export const COLUMNS = 480;
/** The value of each level that gas.py packs as 65535. */
const FULL_SCALE = [4, 1, 8];
/** Fractions: where the anchor is, where compression may begin, and where the tail ends. */
const [FRONT_AT, TRUE_FROM, TAIL_AT] = [0.62, 0.36, 0.13];
/** A fire's light spreads, fading by this factor in each column, so that the thinnest fire is seen. */
const HALO = Math.exp(-1 / 5);

/** A copy, since a message's bytes need not be aligned. @param {DataView} view */
const bytesOf = (view) => view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);

/** Returns x, which is packed as asinh x. @param {DataView} view */
export const unpackPlaces = (view) => Float64Array.from(new Float32Array(bytesOf(view)), Math.sinh);

/**
 * Returns frames, each with its three levels at so many points.
 * @type {(view: DataView, points: number) => Float32Array[][]}
 */
export function unpackLevels(view, points) {
  const packed = new Uint16Array(bytesOf(view));
  const frames = [];
  for (let start = 0; start < packed.length; start += 3 * points) {
    frames.push(
      FULL_SCALE.map((full, row) => {
        const levels = new Float32Array(packed.subarray(start + row * points, start + (row + 1) * points));
        return levels.map((level) => (level * full) / 65535);
      }),
    );
  }
  return frames;
}

/**
 * Returns null if there is no wave.
 * @type {(packed: { places?: DataView, levels: DataView, shock: number, fire: number, tail: number }) => Wave | null}
 */
export function unpackWave({ places, levels, shock, fire, tail }) {
  if (!places) return null;
  const x = unpackPlaces(places);
  return { x, levels: unpackLevels(levels, x.length)[0], shock, fire, tail };
}

/**
 * Near the front x is drawn to scale. Behind that it is compressed smoothly, just enough to bring the
 * end of the tail into the picture.
 * @type {(span: number, tail: number) => Scale}
 */
export function createScale(span, tail) {
  const room = TRUE_FROM - TAIL_AT;
  const squeeze = Math.log(Math.max((tail / span - (FRONT_AT - TRUE_FROM)) / room, 1));
  const edges = new Float64Array(COLUMNS + 1);
  for (let c = 0; c <= COLUMNS; c++) {
    const beyond = Math.max(TRUE_FROM - c / COLUMNS, 0);
    const extra = beyond * Math.expm1(squeeze * (beyond / room) ** 2);
    edges[c] = span * (c / COLUMNS - FRONT_AT - extra);
  }
  return { span, tail, edges };
}

/** How many times column c is compressed. @type {(scale: Scale, c: number) => number} */
export const compression = ({ span, edges }, c) => ((edges[c + 1] - edges[c]) * COLUMNS) / span;

/** The fraction at which x is shown, held within the picture. @type {(scale: Scale, x: number) => number} */
export function fractionAt({ edges }, x) {
  const c = Math.min(lastUpTo(edges, x), COLUMNS - 1);
  return clamp((c + (x - edges[c]) / (edges[c + 1] - edges[c])) / COLUMNS, 0, 1);
}

/**
 * Fills the columns from `first` on with levels that are given at x + shift.
 * @type {(gas: Gas, scale: Scale, x: Float64Array, levels: Float32Array[], shift: number, first: number) => void}
 */
function fillColumns(gas, { edges }, x, [u, z, light], shift, first) {
  let j = 0;
  for (let c = first; c < COLUMNS; c++) {
    const [left, right] = [edges[c] - shift, edges[c + 1] - shift];
    const middle = (left + right) / 2;
    let brightest = 0; // a whole fire may lie within one column
    while (j < x.length - 2 && x[j + 1] < middle) {
      if (x[++j] >= left) brightest = Math.max(brightest, light[j]);
    }
    for (let k = j + 1; k < x.length && x[k] < right; k++) {
      if (x[k] >= left) brightest = Math.max(brightest, light[k]);
    }
    const part = clamp((middle - x[j]) / (x[j + 1] - x[j]) || 0, 0, 1);
    gas.u[c] = mix(u[j], u[j + 1], part);
    gas.z[c] = mix(z[j], z[j + 1], part);
    gas.light[c] = Math.max(brightest, mix(light[j], light[j + 1], part));
  }
}

/**
 * Behind the end of a film's mesh, the gas is the steady wave's.
 * @type {(scale: Scale, wave: Wave, snapshot: Snapshot) => Gas}
 */
export function gasInColumns(scale, wave, { front, frame }) {
  const [u, z, light] = [0, 1, 2].map(() => new Float32Array(COLUMNS));
  const gas = { u, z, light };
  fillColumns(gas, scale, wave.x, wave.levels, 0, 0);
  if (frame) {
    const first = Math.floor(COLUMNS * fractionAt(scale, frame.x[0] + front));
    fillColumns(gas, scale, frame.x, frame.levels, front, first);
  }
  for (let c = 1; c < COLUMNS; c++) light[c] = Math.max(light[c], HALO * light[c - 1]);
  for (let c = COLUMNS - 2; c >= 0; c--) light[c] = Math.max(light[c], HALO * light[c + 1]);
  return gas;
}
