/**
 * @file Paints the tube. It is drawn 30 times a second, perhaps with no graphics card, so the gas is
 * a small image that is stretched, and all that stays still is kept from frame to frame.
 */

/** @import { Film, Frame, Playback, Snapshot } from "./tube_film.js" */
/** @import { Gas, Scale, Wave } from "./tube_gas.js" */
import { createContext } from "./dom.js";
import { clamp, mix } from "./numbers.js";
import { SPAN, snapshotOf, speedAt } from "./tube_film.js";
import { COLUMNS, compression, createScale, fractionAt, gasInColumns } from "./tube_gas.js";
import { FUEL, placeNames } from "./tube_names.js";

/**
 * @typedef {CanvasRenderingContext2D} Context
 *
 * @typedef {object} Box The tube's sizes, in the canvas's pixels.
 * @property {number} width
 * @property {number} height
 * @property {number} top The upper wall's thickness.
 * @property {number} foot The lower wall's.
 * @property {number} bore The height between them.
 * @property {number} em
 */

export const [WALL, INK, FAINT] = ["#161c2b", "#f4f6fb", "#aab4cc"];
/** Red, green and blue at u = 0, ½, 1… */
const HEAT = [
  [9, 20, 48],
  [52, 24, 96],
  [122, 28, 88],
  [184, 48, 48],
  [226, 92, 26],
  [250, 150, 40],
];
const FLAME = [2.2, 1.35, 0.7]; // how fast red, green and blue fill with the fire's light
const ROWS = 20;
const HOTTEST = 2.6; // the u at the top of the tube
const MARK = 5; // units of x between the ruler's marks
const TRACED = 6; // seconds of the front's speed that are on show
const STILL = 16; // gas that is compressed this many times hardly seems to move

/**
 * Specks of fuel, the same on every visit. Each has its place, the z below which it has burned, and
 * a number that decides whether it is kept where the tube is compressed.
 */
const SPECKS = Array.from({ length: 2039 }, (_, n) => {
  const random = (/** @type {number} */ salt) => Math.abs(Math.sin(n * 12.9898 + salt * 78.233) * 43758.5453) % 1;
  return {
    along: random(1),
    across: (n * 0.618034 + 0.2 * random(2)) % 1,
    burns: random(3),
    kept: random(4),
    size: 0.7 + 0.5 * random(5),
  };
});

/**
 * Colours by u, and adds the fire's light. A round tube is deepest, and so brightest, along its middle.
 * @type {(image: ImageData, gas: Gas) => void}
 */
function colourGas(image, { u, light }) {
  const depths = Array.from({ length: ROWS }, (_, row) => Math.sqrt(1 - ((2 * row + 1) / ROWS - 1) ** 2));
  for (let c = 0; c < COLUMNS; c++) {
    const level = clamp(2 * u[c], 0, HEAT.length - 1.001);
    const stop = Math.floor(level);
    const glow = light[c] > 1 ? 1 + Math.log(light[c]) / 2 : light[c]; // a flash keeps its shape
    for (let channel = 0; channel < 3; channel++) {
      const heat = mix(HEAT[stop][channel], HEAT[stop + 1][channel], level - stop);
      const flame = 1.25 * (1 - Math.exp(-FLAME[channel] * glow ** (1 + channel / 2)));
      for (let row = 0; row < ROWS; row++) {
        const shaded = heat * (0.4 + 0.6 * depths[row]);
        image.data[4 * (row * COLUMNS + c) + channel] = shaded + (255 - shaded) * flame * depths[row];
      }
    }
  }
}

/** @type {(ctx: Context, box: Box, gas: Gas) => void} */
function paintHeatCurve(ctx, { width, top, bore, em }, { u }) {
  const heightOf = (/** @type {number} */ value) => top + bore * (0.95 - (0.92 * Math.min(value, HOTTEST)) / HOTTEST);
  ctx.beginPath();
  for (let c = 0; c < COLUMNS; c++) {
    const bends = c % 6 === 0 || c === COLUMNS - 1 || Math.abs(u[c + 1] - 2 * u[c] + u[c - 1]) > 2e-4;
    if (bends) ctx.lineTo(((c + 0.5) * width) / COLUMNS, heightOf(u[c]));
  }
  Object.assign(ctx, { strokeStyle: "#fff9", lineWidth: em / 10, lineJoin: "bevel" });
  ctx.stroke();
  if (bore < 4 * em) return;
  Object.assign(ctx, { fillStyle: INK, textAlign: "left" });
  ctx.fillText("heat", 0.4 * em, heightOf(u[0]) + (u[0] > 1.5 ? 0.7 : -0.6) * em);
}

/**
 * Names on the upper wall, with pointers for the fire and the front.
 * @type {(ctx: Context, box: Box, scale: Scale, wave: Wave, snapshot: Snapshot) => void}
 */
function paintNames(ctx, { width, top, em }, scale, wave, { front, frame }) {
  const { fire, shock } = frame ?? wave;
  const at = (/** @type {number} */ x) => fractionAt(scale, front + x) * width;
  const measure = (/** @type {string} */ text) => ctx.measureText(text).width;
  ctx.textAlign = "center";
  for (const name of placeNames(width, em, measure, fire === null ? null : at(fire), at(shock))) {
    ctx.fillStyle = name.colour;
    ctx.fillText(name.text, name.middle, 0.46 * top);
    if (name.pointer === undefined) continue;
    ctx.beginPath();
    ctx.lineTo(name.pointer - 0.3 * em, top - 0.15 * em);
    ctx.lineTo(name.pointer + 0.3 * em, top - 0.15 * em);
    ctx.lineTo(name.pointer, top + 0.3 * em);
    ctx.fill();
  }
}

/**
 * Where the ruler's marks would crowd, the lower wall gives distances behind the front instead.
 * @type {(ctx: Context, box: Box, scale: Scale, wave: Wave) => void}
 */
function paintDistances(ctx, { width, height, foot, em }, scale, { shock }) {
  const end = firstColumnWithin(scale, 2.5);
  if (end < 0.05 * COLUMNS) return;
  Object.assign(ctx, { fillStyle: FAINT, textAlign: "left" });
  const middle = height - 0.46 * foot;
  ctx.fillText("compressed", 0.4 * em, middle);
  let free = ctx.measureText("compressed").width + em;
  for (let power = Math.floor(Math.log10(-scale.edges[0])); power >= 2; power--) {
    const at = fractionAt(scale, shock - 10 ** power) * width;
    const text = power === 2 ? "100" : `10${[...`${power}`].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[+digit]).join("")}`;
    const room = ctx.measureText(text).width;
    if (at - room / 2 < free || at + room / 2 > (end * width) / COLUMNS + em) continue;
    ctx.fillText(text, at - room / 2, middle);
    ctx.fillRect(at, height - foot - 0.25 * em, em / 14, 0.35 * em);
    free = at + room / 2 + 1.5 * em;
  }
}

/**
 * The first column that is compressed at most so many times.
 * @type {(scale: Scale, times: number) => number}
 */
function firstColumnWithin(scale, times) {
  let c = 0;
  while (c < COLUMNS - 1 && compression(scale, c) > times) c++;
  return c;
}

/** @type {(ctx: Context, box: Box, scale: Scale, camera: number) => void} */
function paintRuler(ctx, { width, height, foot, em }, scale, camera) {
  const from = scale.edges[firstColumnWithin(scale, 2.5)];
  const words = from > scale.edges[0] ? 6.5 * em : 0;
  ctx.fillStyle = FAINT;
  for (let n = Math.ceil(camera + from); n < camera + scale.edges[COLUMNS]; n++) {
    const at = fractionAt(scale, n - camera) * width;
    const major = n % MARK === 0;
    if (at > words) ctx.fillRect(at, height - foot, em / (major ? 7 : 14), foot * (major ? 0.65 : 0.25));
  }
}

/**
 * Specks are at rest in the laboratory. Where the tube is compressed only some are kept, so that
 * their number in a patch of the picture always shows z.
 * @type {(ctx: Context, box: Box, scale: Scale, gas: Gas, camera: number, blur: number) => void}
 */
function paintFuel(ctx, { width, top, bore, em }, scale, { z }, camera, blur) {
  const radius = Math.max(0.11 * em, Math.sqrt(width * bore) / 300);
  const count = Math.round((width * bore) / (130 * radius ** 2));
  /** @type {(speck: typeof SPECKS[0], at: number, c: number, room: number, streak: number) => void} */
  function paint(speck, at, c, room, streak) {
    const left = z[c] - speck.burns * 0.98 - 0.01;
    if (left <= 0) return;
    const r = radius * speck.size * Math.min(1, room, 0.3 + left * 40);
    const y = top + radius + speck.across * (bore - 2 * radius);
    if (radius < 2.2) return ctx.fillRect(at - r, y - 0.85 * r, 1.7 * r + streak, 1.7 * r); // too small to look square
    ctx.beginPath();
    ctx.roundRect(at - r, y - r, 2 * r + streak, 2 * r, r);
    ctx.fill();
  }
  ctx.fillStyle = FUEL;
  const still = firstColumnWithin(scale, STILL);
  for (let n = 0; n < (count * still) / COLUMNS; n++) {
    paint(SPECKS[n % SPECKS.length], (n * width) / count, Math.floor((n * COLUMNS) / count), 1, 0);
  }
  const { edges, span } = scale;
  const gap = SPAN / count;
  let c = still;
  for (let n = Math.ceil((camera + edges[still]) / gap); n * gap < camera + edges[COLUMNS]; n++) {
    const speck = SPECKS[((n % SPECKS.length) + SPECKS.length) % SPECKS.length];
    const x = (n + speck.along) * gap - camera;
    while (c < COLUMNS - 1 && edges[c + 1] < x) c++;
    const times = compression(scale, c);
    if (speck.kept * times >= 1.1) continue;
    const at = ((c + (x - edges[c]) / (edges[c + 1] - edges[c])) * width) / COLUMNS;
    paint(speck, at, c, 10 * (1.1 - speck.kept * times), Math.min((blur * width) / span, 0.6 * em) / times);
  }
}

/** @type {(width: number, em: number) => number} */
const gaugeWidth = (width, em) => clamp(0.15 * width, 5.6 * em, 16 * em);

/** @type {(ctx: Context, left: number, top: number, width: number, height: number, em: number) => void} */
function paintPlate(ctx, left, top, width, height, em) {
  ctx.fillStyle = WALL;
  ctx.beginPath();
  ctx.roundRect(left, top, width, height, 0.4 * em);
  ctx.fill();
}

/**
 * A dashed line where the front would be without the nudge, and a bar from there to the front.
 * @type {(ctx: Context, box: Box, scale: Scale, wave: Wave, front: number, frame: Frame) => void}
 */
function paintSteadyFront(ctx, { width, top, bore, em }, scale, wave, front, { shock, steady, opacity }) {
  const [from, to] = [steady + wave.shock, front + shock].map((x) => fractionAt(scale, x) * width);
  Object.assign(ctx, { fillStyle: "#fffc", globalAlpha: opacity });
  for (let y = 0; y < bore - 0.3 * em; y += 0.6 * em) ctx.fillRect(from - em / 20, top + y, em / 10, 0.3 * em);
  ctx.fillRect(from, top + bore - 0.25 * em, to - from, 0.25 * em);
  if (bore > 4 * em && width > 36 * em) {
    const text = from < width - gaugeWidth(width, em) - 2 * em ? "if not nudged" : "if not nudged →";
    const room = ctx.measureText(text).width + 0.8 * em;
    const at = clamp(from, room / 2, width - gaugeWidth(width, em) - room / 2 - 0.8 * em);
    paintPlate(ctx, at - room / 2, top + 0.45 * em, room, 1.3 * em, em);
    Object.assign(ctx, { fillStyle: INK, textAlign: "center" });
    ctx.fillText(text, at, top + 1.1 * em);
  }
  ctx.globalAlpha = 1;
}

/**
 * The leader's speed over the last few seconds, scaled to its swing about the steady speed 1.
 * @type {(ctx: Context, box: Box, film: Film, time: number) => void}
 */
function paintSpeed(ctx, { width, top, bore, em }, film, time) {
  const [w, h] = [gaugeWidth(width, em), Math.min(bore - 0.6 * em, 5.5 * em)];
  const [left, upper] = [width - w - 0.4 * em, top + (bore - h) / 2];
  paintPlate(ctx, left, upper, w, h, em);
  Object.assign(ctx, { fillStyle: INK, textAlign: "left" });
  const figure = speedAt(film, time)
    .toFixed(film.swing < 0.05 ? 3 : 2)
    .replace("-", "−");
  const name = film.leader === "fire" ? "fire’s speed" : "speed";
  ctx.fillText(`${name} ${figure}`, left + 0.4 * em, upper + Math.min(0.8 * em, h / 2), w - 0.8 * em);
  const reach = (h - 1.9 * em) / 2;
  if (reach < 0.3 * em) return;
  const [level, length] = [upper + 1.5 * em + reach, w - em];
  ctx.fillStyle = "#fff5";
  ctx.fillRect(left + 0.4 * em, level, length, em / 14);
  const duration = TRACED * film.pace;
  const start = Math.max(film.t[0], time - duration);
  /** @type {(t: number) => [number, number]} */
  const point = (t) => [
    left + 0.4 * em + (length * (t - start)) / duration,
    level - (reach * (speedAt(film, t) - 1)) / film.swing,
  ];
  const step = duration / 150; // at fixed times, or peaks would flicker as they pass
  ctx.beginPath();
  for (let n = Math.ceil(start / step); n * step < time; n++) ctx.lineTo(...point(n * step));
  ctx.lineTo(...point(time));
  Object.assign(ctx, { strokeStyle: "#ffd666", lineWidth: em / 8 });
  ctx.stroke();
  ctx.beginPath();
  ctx.arc(...point(time), 0.22 * em, 0, 2 * Math.PI);
  ctx.fillStyle = INK;
  ctx.fill();
}

/**
 * Returns a function that paints the whole canvas. `em` is in the canvas's pixels. `exposure` is the
 * t over which a speck is smeared, without which fast ones would flicker.
 * @type {(canvas: HTMLCanvasElement, em: number, family: string) => (playback: Playback, exposure: number) => void}
 */
export function createPainter(canvas, em, family) {
  const { width, height } = canvas;
  const [top, foot] = (height < 6 * em ? [1.2, 0.9] : [1.6, 1.2]).map((ems) => Math.round(ems * em));
  const box = { width, height, em, top, foot, bore: Math.max(height - top - foot, 1) };
  const opaque = { alpha: false };
  const ctx = /** @type {Context} */ (canvas.getContext("2d", opaque));
  const [cache, small] = [createContext(width, height, opaque), createContext(COLUMNS, ROWS, opaque)];
  const image = new ImageData(new Uint8ClampedArray(4 * COLUMNS * ROWS).fill(255), COLUMNS);
  /** @type {(size: number, weight: number) => object} */
  const font = (size, weight) => ({ font: `${weight} ${size * em}px ${family}`, textBaseline: "middle" });
  /** @type {Scale} */
  let scale;
  /** @type {Gas} */
  let gas;
  /** @type {Wave | null} The steady wave whose gas is in the cache. */
  let cachedWave = null;

  /** @type {(on: Context, wave: Wave, snapshot: Snapshot) => void} */
  function paintGas(on, wave, snapshot) {
    gas = gasInColumns(scale, wave, snapshot);
    colourGas(image, gas);
    small.putImageData(image, 0, 0);
    on.fillStyle = WALL;
    on.fillRect(0, 0, width, top);
    on.fillRect(0, top + box.bore, width, foot);
    on.drawImage(small.canvas, 0, top, width, box.bore);
    paintNames(Object.assign(on, font(0.95, 600)), box, scale, wave, snapshot);
    Object.assign(on, font(0.8, 400));
    paintHeatCurve(on, box, gas);
    paintDistances(on, box, scale, wave);
  }

  /** @param {string} words */
  function paintEmpty(words) {
    ctx.fillStyle = WALL;
    ctx.fillRect(0, 0, width, height);
    ctx.fillStyle = "#2b3245";
    ctx.fillRect(0, top, width, box.bore);
    Object.assign(ctx, font(1.2, 600), { fillStyle: INK, textAlign: "center" });
    ctx.fillText(words, width / 2, top + box.bore / 2);
  }

  return (playback, exposure) => {
    const { wave, film, span } = playback;
    if (!wave) return paintEmpty(playback.words);
    if (scale?.span !== span || scale.tail !== wave.tail) [scale, cachedWave] = [createScale(span, wave.tail), null];
    const snapshot = snapshotOf(playback);
    if (snapshot.frame) {
      cachedWave = null;
      paintGas(ctx, wave, snapshot);
    } else {
      if (cachedWave !== wave) paintGas(cache, wave, snapshot);
      cachedWave = wave;
      ctx.drawImage(cache.canvas, 0, 0);
    }
    paintFuel(ctx, box, scale, gas, snapshot.camera, exposure);
    paintRuler(ctx, box, scale, snapshot.camera);
    if (!(film && snapshot.frame)) return;
    Object.assign(ctx, font(0.9, 600));
    paintSteadyFront(ctx, box, scale, wave, snapshot.front, snapshot.frame);
    paintSpeed(ctx, box, film, playback.time);
  };
}
