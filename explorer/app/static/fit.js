/**
 * @file Fits a bqplot figure to its size and font: margins, ticks, labels and the weight of marks.
 * The results stay in this browser, since Python knows nothing of sizes.
 */

/** @import { Internal } from "./jupyter.js" */
/** @import { Model } from "./widget.js" */
import { FIGURE, layOutNow, tickValue } from "./bqplot.js";
import { findAll, report } from "./dom.js";
import { setLocally } from "./jupyter.js";
import { lowerSubscripts, measureIn } from "./text.js";

/**
 * @typedef {Record<string, number>} Margin Pixels on the left, right, top and bottom.
 * @typedef {(text: string) => number} Measure
 *
 * @typedef {object} Plot
 * @property {Model} model The card's.
 * @property {HTMLElement} element The figure's.
 * @property {Internal} figure bqplot's model of it, or null if that is out of reach.
 * @property {Internal} view bqplot's view of it, likewise.
 * @property {Margin | null} margin Null until the first fit.
 */

/** The font size in pixels at which marks have the weight that Python gave them. */
const BASE_FONT_SIZE = 14;
/** Pixels from an axis to the text of its ticks. */
const TICK_GAP = 9;
/** The traits that give a mark's weight, each with its power of a length. */
const WEIGHTS = Object.entries({ stroke_width: 1, default_size: 2, marker_size: 2 });
const originalWeights = new WeakMap();

/** @type {(figure: Internal, factor: number) => void} */
function scaleMarks(figure, factor) {
  for (const mark of figure.get("marks")) {
    if (mark.get("_model_name") === "LabelModel") continue;
    const weights = originalWeights.get(mark) ?? WEIGHTS.map(([name]) => mark.get(name));
    originalWeights.set(mark, weights);
    for (const [i, [name, power]] of WEIGHTS.entries()) {
      if (weights[i]) setLocally(mark, name, +(weights[i] * factor ** power).toFixed(2));
    }
  }
}

/**
 * Places each axis's label beyond its ticks, and returns the margins that they need.
 * @type {(figure: Internal, rightEms: number, em: number, widthOf: Measure) => Margin}
 */
function fitAxes(figure, rightEms, em, widthOf) {
  /** @type {Margin} */
  const margin = { left: 0.6 * em, right: (rightEms || 0.6) * em, top: 0.7 * em, bottom: 0.5 * em };
  for (const axis of figure.get("axes")) {
    /** @type {"left" | "right" | "bottom"} */
    const side = axis.get("side");
    let depth = 1.2 * em;
    if (side === "bottom") margin.right = Math.max(margin.right, 1.1 * em);
    else {
      const widest = Math.max(...Object.values(axis.get("tick_labels") ?? {}).map(widthOf), 0);
      depth = (Math.ceil((2 * widest) / em) * em) / 2; // in half ems, so that the frame is steady in a drag
    }
    const lead = { left: 0.5, right: 0.7, bottom: 0.8 }[side] * em;
    setLocally(axis, "label_offset", `${Math.round(TICK_GAP + depth + lead)}px`);
    margin[side] = TICK_GAP + depth + (axis.get("label") ? 1.6 * em : 2);
  }
  return margin;
}

/**
 * Widens the margins of a plot that asks for a square plotting area.
 * @type {(plot: Plot, margin: Margin) => Margin}
 */
function keepSquare({ model, element }, margin) {
  if (!model.get("square")) return margin;
  const { width, height } = element.getBoundingClientRect();
  const spare = width - margin.left - margin.right - (height - margin.top - margin.bottom);
  for (const side of spare > 0 ? ["left", "right"] : ["top", "bottom"]) margin[side] += Math.abs(spare) / 2;
  return margin;
}

/** @type {(plot: Plot, em: number, weight: number, widthOf: Measure) => Margin} */
function fitMargins(plot, em, weight, widthOf) {
  const { model, figure } = plot;
  const right = model.get("right");
  try {
    scaleMarks(figure, weight);
    const margin = keepSquare(plot, fitAxes(figure, right, em, widthOf));
    layOutNow(plot.view, setLocally(figure, "fig_margin", margin));
    return margin;
  } catch (error) {
    report("a figure cannot be fitted here, so the kernel will set margins that suit any ticks", error);
    const margin = keepSquare(plot, { left: 5 * em, right: (right || 1.1) * em, top: 0.7 * em, bottom: 3.2 * em });
    if (JSON.stringify(margin) !== JSON.stringify(plot.margin)) {
      model.set("margin", margin);
      model.save_changes();
    }
    return margin;
  }
}

/** Where the plotting area is in the window. @param {Plot} plot */
export function plotArea({ element, margin }) {
  const { x, y, width, height } = element.getBoundingClientRect();
  const { left = 0, right = 0, top = 0, bottom = 0 } = margin ?? {};
  return new DOMRect(x + left, y + top, width - left - right, height - top - bottom);
}

/** @type {(a: DOMRect, b: DOMRect, gap: number) => boolean} */
const overlap = (a, b, gap) => a.left < b.right + gap && b.left < a.right + gap && a.top < b.bottom && b.top < a.bottom;

/** @type {(box: DOMRect, frame: DOMRect) => boolean} */
const isInside = (box, { left, right, top, bottom }) =>
  Math.max(left - box.left, box.right - right, top - box.top, box.bottom - bottom) <= 0.5;

/** @type {(box: DOMRect, by: number[]) => DOMRect} */
const shifted = (box, [dx, dy]) => new DOMRect(box.x + dx, box.y + dy, box.width, box.height);

/** The least shift that brings a box inside the frame. @type {(box: DOMRect, frame: DOMRect) => number[]} */
const inwards = (box, frame) => [
  Math.max(frame.left - box.left, 0) + Math.min(frame.right - box.right, 0),
  Math.max(frame.top - box.top, 0) + Math.min(frame.bottom - box.bottom, 0),
];

/**
 * Shrinks axis labels to fit, hides ticks that collide, and moves labels out of each other's way.
 * @type {(element: HTMLElement, em: number, widthOf: Measure) => void}
 */
function fitText(element, em, widthOf) {
  const frame = element.getBoundingClientRect();
  const [names, ticks, labels] = [FIGURE.names, FIGURE.ticks, FIGURE.labels].map((part) => findAll(element, part));
  const texts = [...names, ...ticks, ...labels];
  lowerSubscripts(texts);
  for (const text of texts) Object.assign(text.style, { display: "", translate: "" });
  for (const name of names) {
    const room = 0.96 * (name.getAttribute("transform") ? frame.height : frame.width);
    name.style.setProperty("--mx-fit", `${Math.min(1, room / widthOf(name.textContent))}`);
  }
  const boxes = texts.map((text) => text.getBoundingClientRect()); // all at once, so that there is one layout
  /** @type {DOMRect[]} */
  const taken = [];

  /**
   * Gives a text the first of its shifts that leaves it clear, or else hides it.
   * @type {(text: HTMLElement, shifts: (box: DOMRect) => number[][], gap: number) => void}
   */
  function place(text, shifts, gap) {
    if (!text.textContent.trim()) return;
    const box = boxes[texts.indexOf(text)];
    const isClear = (/** @type {DOMRect} */ at) =>
      isInside(at, frame) && !taken.some((other) => overlap(at, other, gap));
    const by = shifts(box).find((shift) => isClear(shifted(box, shift)));
    if (!by) text.style.display = "none";
    else {
      if (by[0] || by[1]) text.style.translate = `${by[0]}px ${by[1]}px`;
      taken.push(shifted(box, by));
    }
  }

  /** @param {DOMRect} box */
  function upOrDown(box) {
    const [dx, dy] = inwards(box, frame);
    return [0, 0.35, -0.35, 0.7, -0.7, 1.02, -1.02].map((lines) => [dx, dy + lines * box.height]);
  }

  for (const name of names) place(name, (box) => [inwards(box, frame)], 0);
  // Ticks nearest to zero are placed first, and so are kept.
  const rank = (/** @type {Element} */ tick) => (tick.textContent === "0" ? -1 : Math.abs(tickValue(tick)));
  for (const axis of findAll(element, FIGURE.axes)) {
    const own = ticks.filter((tick) => axis.contains(tick)).sort((a, b) => rank(a) - rank(b));
    for (const tick of own) place(tick, () => [[0, 0]], 0.3 * em);
  }
  for (const label of labels) place(label, upOrDown, 0);
}

/**
 * Returns the size of the plotting area in ems, or null while the figure is hidden or being printed.
 * @param {Plot} plot
 */
export function fit(plot) {
  const { element } = plot;
  if (!element.offsetWidth || !element.offsetHeight) return null;
  if (matchMedia("print").matches && plot.margin) return null;
  // With a viewBox, a figure scales to the box that a printed page gives it.
  const frame = element.getBoundingClientRect();
  const viewBox = `0 0 ${frame.width} ${frame.height}`;
  for (const layer of findAll(element, FIGURE.layers)) {
    if (layer.getAttribute("viewBox") !== viewBox) layer.setAttribute("viewBox", viewBox);
  }
  const style = getComputedStyle(element);
  const em = parseFloat(style.fontSize);
  const weight = (em / BASE_FONT_SIZE) * (+style.getPropertyValue("--mx-weight") || 1);
  const widthOf = measureIn(`${em}px ${style.fontFamily}`);
  element.style.setProperty("--mx-fitted", `${em}px`);
  plot.margin = fitMargins(plot, em, weight, widthOf);
  fitText(element, em, widthOf);
  element.style.setProperty("--mx-axes", `0 0 ${plot.margin.bottom}px ${plot.margin.left}px`);
  const { width, height } = plotArea(plot);
  return [width, height].map((length) => Math.round(length / em));
}
