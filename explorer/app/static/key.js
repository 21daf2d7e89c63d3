/** @file A plot's key, or legend: its swatches and colour bar, as SVG that the page and a saved plot share. */

/** @import { Model } from "./widget.js" */
import { createSvg, randomId } from "./dom.js";

/** @type {Record<string, string | undefined>} */
const DASHES = { solid: "none", dashed: "7 4", dotted: "2 3", dash_dotted: "9 3 2 3" };
/** @type {Record<string, string | undefined>} */
const SHAPES = {
  circle: "M7 7a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
  square: "M7.5 2.5h9v9h-9z",
  diamond: "M12 1l5 6-5 6-5-6z",
  "triangle-up": "M12 2l6 10H6z",
  "triangle-down": "M12 12l6-10H6z",
  cross: "M10.5 2h3v3.5H17v3h-3.5V12h-3V8.5H7v-3h3.5z",
  arrow: "M7 2.5L19 7 7 11.5z",
  fill: "M2 1h20v12H2z",
  hatched: "M2 1h20v12H2zM2 5l8 8M5 1l12 12M12 1l10 10",
};

/** @type {(colour: string, style: string) => SVGSVGElement} */
function swatch(colour, style) {
  const outlined = style in DASHES || ["ring", "hatched"].includes(style);
  const d = style in DASHES ? "M1 7H23" : (SHAPES[style] ?? SHAPES.circle);
  const path = createSvg("path", { d, "stroke-dasharray": DASHES[style] ?? "none" });
  Object.assign(path.style, outlined ? { stroke: colour, fill: "none" } : { fill: colour });
  path.style.strokeWidth = { ring: "1.5", hatched: "0.8" }[style] ?? "2.5";
  if (style === "fill") path.style.fillOpacity = "0.35";
  return createSvg("svg", { viewBox: "0 0 24 14", "aria-hidden": true }, path);
}

/** @param {string[]} colours */
function colourBar(colours) {
  const id = randomId();
  const stops = colours.map((colour, i) =>
    createSvg("stop", { offset: i / (colours.length - 1), "stop-color": colour }),
  );
  const gradient = createSvg("linearGradient", { id }, ...stops);
  const bar = createSvg("rect", { width: 84, height: 12, y: 1, fill: `url(#${id})` });
  return createSvg("svg", { viewBox: "0 0 84 14", class: "mx-bar", "aria-hidden": true }, gradient, bar);
}

/**
 * Returns the key's entries. Each is a list of pictures and words.
 * @type {(model: Model) => (SVGSVGElement | string)[][]}
 */
export function keyEntries(model) {
  /** @type {string[][]} */
  const key = model.get("key");
  const entries = key.map(([label, colour, style]) => (colour ? [swatch(colour, style), label] : [label]));
  const { label, colours, low, high } = model.get("bar");
  return colours ? [...entries, [`${label}: ${low}`, colourBar(colours), high]] : entries;
}
