/** @file Saves a plot for a slide: 16:9, light, with its title, parameters and key. */

/** @import { Plot } from "./fit.js" */
import { FIGURE, isLaidOut } from "./bqplot.js";
import { create, createContext, createSvg, download, findAll, until } from "./dom.js";
import { plotArea } from "./fit.js";
import { keyEntries } from "./key.js";
import { canvasBlob, isCanvasReadable, SCRAMBLED } from "./readback.js";
import { measureIn, plainText, setText } from "./text.js";

/** In pixels. */
const SLIDE = { width: 1280, height: 720, edge: 36, fontSize: 22 };
const COPIED_STYLES = `fill fill-opacity stroke stroke-width stroke-dasharray stroke-opacity stroke-linejoin
  paint-order opacity font-size font-weight text-anchor dominant-baseline`.split(/\s+/);

/**
 * Returns a copy of a node that needs no style sheet.
 * @type {(node: Node) => Node | string}
 */
function withInlineStyles(node) {
  if (!(node instanceof Element)) return node.cloneNode();
  const style = getComputedStyle(node);
  if (style.display === "none") return "";
  const copy = /** @type {Element} */ (node.cloneNode());
  for (const name of ["style", "class"]) copy.removeAttribute(name);
  for (const name of COPIED_STYLES) {
    copy.setAttribute(name, style.getPropertyValue(name).replace(/url\(".*#(.*)"\)/, "url(#$1)"));
  }
  if (style.translate !== "none") {
    const by = style.translate.replaceAll("px", "");
    copy.setAttribute("transform", `translate(${by}) ${node.getAttribute("transform") ?? ""}`);
  }
  copy.append(...[...node.childNodes].map(withInlineStyles));
  return copy;
}

/**
 * Sets words and pictures in lines as wide as the slide.
 * @param {(SVGSVGElement | string)[][]} groups A line may break only between these.
 * @param {number} size The font's.
 * @param {number} gap Between groups, in ems.
 * @param {string} family
 */
function wrapLines(groups, size, gap, family) {
  const widthOf = measureIn(`${size}px ${family}`);
  /** @param {SVGSVGElement | string} part */
  const length = (part) => (typeof part === "string" ? widthOf(part) : (size * part.viewBox.baseVal.width) / 16);
  const room = SLIDE.width - 2 * SLIDE.edge;
  const elements = [];
  let [x, y] = [0, size];
  for (const group of groups) {
    const total = group.reduce((sum, part) => sum + length(part) + 0.3 * size, 0);
    const fitted = size * Math.min(1, room / total); // a long formula is set smaller
    if (x && x + total > room) [x, y] = [0, y + 1.4 * size];
    for (const part of group) {
      const at = { x, y: y - 0.8 * size, width: length(part), height: (size * 14) / 16 };
      if (typeof part === "string") elements.push(setText(createSvg("text", { x, y, "font-size": fitted }), part));
      else elements.push(createSvg("svg", { ...at, viewBox: part.getAttribute("viewBox") }, ...part.children));
      x += length(part) + 0.3 * size;
    }
    x += gap * size;
  }
  return { elements, height: elements.length ? y + 0.5 * size : 0 };
}

/**
 * Returns the slide as the text of an SVG file.
 * @type {(card: HTMLElement, plot: Plot, refit: () => void) => Promise<string>}
 */
async function drawSlide(card, plot, refit) {
  const { model, element } = plot;
  const { width, height, edge, fontSize } = SLIDE;
  const family = getComputedStyle(card).fontFamily;
  /** @type {string[]} */
  const facts = [model.get("facts") || card.closest(".mx-root")?.dataset.summary, model.get("message")].filter(Boolean);
  const phrases = facts.flatMap((fact) => fact.split(/(?<=[,:;.]) (?![^“]*”)/)).map((phrase) => [phrase]);
  const title = wrapLines([[plainText(model.get("title"))]], 32, 0, family);
  const subtitle = wrapLines(phrases, 20, 0, family);
  const key = wrapLines(keyEntries(model), fontSize, 0.9, family);
  const top = edge / 2 + title.height + subtitle.height;
  const room = height - top - key.height - edge / 2;
  /** @type {(y: number, parts: (Node | string)[], attributes?: object) => Element} */
  const group = (y, parts, attributes) =>
    createSvg("g", { transform: `translate(${edge} ${y})`, ...attributes }, ...parts);
  const contents = (/** @type {Element} */ layer) => [...layer.children].map(withInlineStyles);

  // The figure is redrawn unseen at the slide's size, so that the screen makes no difference.
  const sizes = { width: width - 2 * edge, height: room, type: fontSize };
  for (const [name, px] of Object.entries(sizes)) card.style.setProperty(`--mx-slide-${name}`, `${px}px`);
  card.toggleAttribute("data-saving", true);
  try {
    refit();
    await until(() => isLaidOut(element, plotArea(plot)), 3);
    for (let frames = 0; frames < 6; frames++) await new Promise(requestAnimationFrame);
    refit();
    const drawing = findAll(element, FIGURE.layers).flatMap(contents);
    const keyInPage = element.appendChild(createSvg("svg", {}, ...key.elements)); // there its colours resolve
    const svg = createSvg(
      "svg",
      { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": family, fill: "#222" },
      createSvg("rect", { width, height, fill: "#fff" }),
      group(edge / 2, title.elements, { "font-weight": 600 }),
      group(edge / 2 + title.height, subtitle.elements),
      group(top, drawing),
      group(top + room, contents(keyInPage)),
    );
    keyInPage.remove();
    return new XMLSerializer().serializeToString(svg);
  } finally {
    card.toggleAttribute("data-saving", false);
    refit();
  }
}

/** @type {(svg: string) => Promise<Blob>} */
async function toPng(svg) {
  const image = create("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const context = createContext(2 * SLIDE.width, 2 * SLIDE.height);
  context.drawImage(image, 0, 0, 2 * SLIDE.width, 2 * SLIDE.height);
  return canvasBlob(context.canvas, "image/png");
}

/**
 * Shows a message above everything, since an enlarged plot covers the page's own notices.
 * @type {(card: HTMLElement, words: string) => void}
 */
function tell(card, words) {
  const dialog = create("dialog", { role: "alertdialog", ariaLabel: words, onclose: () => dialog.remove() });
  const close = create("button", { className: "jupyter-button", onclick: () => dialog.close() }, "OK");
  Object.assign(dialog.style, { maxWidth: "min(28em, 80vw)", borderWidth: "1px", borderRadius: "0.4em" });
  dialog.append(create("p", {}, words), close);
  card.appendChild(dialog).showModal();
}

/** @type {(format: string, card: HTMLElement, plot: Plot, refit: () => void) => Promise<void>} */
export async function savePlot(format, card, plot, refit) {
  // bqplot reads a heat map from a canvas, so that would be scrambled in an SVG too.
  const hasHeatMap = findAll(plot.element, "image").some((image) => image.getClientRects().length);
  const isScrambled = (format === "png" || hasHeatMap) && !(await isCanvasReadable());
  if (isScrambled && hasHeatMap) return tell(card, `This plot was not saved: ${SCRAMBLED}.`);
  const svg = await drawSlide(card, plot, refit);
  const name = plot.model.get("name");
  if (format === "png" && !isScrambled) return download(`${name}.png`, await toPng(svg));
  download(`${name}.svg`, new Blob([svg], { type: "image/svg+xml" }));
  if (isScrambled) tell(card, `This plot was saved as SVG, not PNG: ${SCRAMBLED}.`);
}
