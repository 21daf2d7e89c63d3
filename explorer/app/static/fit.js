// Fits a bqplot figure to its size and type: margins, ticks, labels and the weight of marks.

const SVG = "http://www.w3.org/2000/svg";
const SUBSCRIPTED = /\b([Euq])_(A|ig|off|weak|max)\b(?![^“]*”)/; // a quoted formula stays as typed
const BASE_TYPE = 14; // px, at which marks have the weight that Python gave them
const TICK = 9; // px from an axis to its ticks' text
const ruler = document.createElement("canvas").getContext("2d");
const WEIGHTS = [["stroke_width", 1], ["default_size", 2], ["marker_size", 2]]; // each with its power of a length
const firstWeights = new WeakMap();

function make(tag, attributes = {}, ...children) {
  const svg = !["div", "span", "p", "h2", "button", "sub", "ul", "li"].includes(tag);
  const element = svg ? document.createElementNS(SVG, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

// Fill an HTML or SVG element with text, in which E_A and its like get true subscripts.
function write(element, text) {
  const parts = text.split(SUBSCRIPTED);
  const lowered = (part, i) => {
    if (element.namespaceURI !== SVG) return i % 3 === 2 ? make("sub", {}, part) : part;
    if (i % 3 === 2) return make("tspan", { dy: "0.25em", "font-size": "80%" }, part);
    return i && i % 3 === 0 && part ? make("tspan", { dy: "-0.2em" }, part) : part;
  };
  const rest = (i) => (i % 3 === 0 && !parts[i] && i && i < parts.length - 1 ? "\u200b" : parts[i]);
  element.replaceChildren(...parts.map((_, i) => lowered(rest(i), i)));
  return element;
}

function lowerSubscripts(texts) {
  for (const text of texts) if (SUBSCRIPTED.test(text.textContent)) write(text, text.textContent);
}

const widthOf = (text) => ruler.measureText(text).width;

// Weights and margins stay in this browser: Python knows nothing of sizes.
function weighMarks(figure, factor) {
  for (const mark of figure.get("marks")) {
    if (mark.get("_model_name") === "LabelModel") continue;
    if (!firstWeights.has(mark)) firstWeights.set(mark, WEIGHTS.map(([name]) => mark.get(name)));
    WEIGHTS.forEach(([name, power], i) => {
      const first = firstWeights.get(mark)[i];
      if (first) setLocally(mark, name, +(first * factor ** power).toFixed(2));
    });
  }
}

function fitAxes(figure, right, em) {
  const margin = { left: 0.6 * em, right: (right || 0.6) * em, top: 0.7 * em, bottom: 0.5 * em };
  const widths = (axis) => Object.values(axis.get("tick_labels") ?? {}).map(widthOf);
  for (const axis of figure.get("axes")) {
    const side = axis.get("side");
    const upright = side === "left" || side === "right";
    // In steps, so that a drag does not make the frame shiver.
    const depth = upright ? (Math.ceil((2 * Math.max(...widths(axis), 0)) / em) * em) / 2 : 1.2 * em;
    const lead = { left: 0.5, right: 0.7, bottom: 0.8 }[side] * em;
    setLocally(axis, "label_offset", `${Math.round(TICK + depth + lead)}px`);
    margin[side] = TICK + depth + (axis.get("label") ? 1.6 * em : 2);
    if (!upright) margin.right = Math.max(margin.right, 1.1 * em);
  }
  return margin;
}

function squared(margin, { width, height }) {
  const spare = width - margin.left - margin.right - (height - margin.top - margin.bottom);
  for (const side of spare > 0 ? ["left", "right"] : ["top", "bottom"]) {
    margin[side] += Math.abs(spare) / 2;
  }
  return margin;
}

function fitMargins(plot, em, weight) {
  const { surround, figure, element } = plot;
  const shaped = (margin) => (surround.get("square") ? squared(margin, element.getBoundingClientRect()) : margin);
  const right = surround.get("right");
  try {
    weighMarks(figure, weight);
    const margin = shaped(fitAxes(figure, right, em));
    layOutNow(plot.view, setLocally(figure, "fig_margin", margin));
    plot.margin = margin;
  } catch {
    // The figure's model is out of reach, so the kernel sets margins that suit any ticks.
    const margin = shaped({ left: 5 * em, right: (right || 1.1) * em, top: 0.7 * em, bottom: 3.2 * em });
    if (JSON.stringify(margin) === JSON.stringify(plot.margin)) return;
    plot.margin = margin;
    surround.set("margin", margin);
    surround.save_changes();
  }
}

// Where the plotting area is in the window.
function plotArea({ element, margin: { left, right, top, bottom } }) {
  const { x, y, width, height } = element.getBoundingClientRect();
  return new DOMRect(x + left, y + top, width - left - right, height - top - bottom);
}

const overlap = (a, b, gap = 0) =>
  a.left < b.right + gap && b.left < a.right + gap && a.top < b.bottom && b.top < a.bottom;

const inside = (a, frame) =>
  a.left >= frame.left - 0.5 && a.right <= frame.right + 0.5 &&
  a.top >= frame.top - 0.5 && a.bottom <= frame.bottom + 0.5;

const shifted = (box, dx, dy) => new DOMRect(box.x + dx, box.y + dy, box.width, box.height);

const inwards = (box, frame) => [
  Math.max(frame.left - box.left, 0) + Math.min(frame.right - box.right, 0),
  Math.max(frame.top - box.top, 0) + Math.min(frame.bottom - box.bottom, 0),
];

// Axis labels shrink to fit, ticks that collide are left out, and labels step aside.
function fitText(element, em) {
  const all = (selector) => [...element.querySelectorAll(selector)];
  const frame = element.getBoundingClientRect();
  const [names, ticks, labels] = [FIGURE.names, FIGURE.ticks, FIGURE.labels].map(all);
  lowerSubscripts([...names, ...ticks, ...labels]);
  for (const text of [...names, ...ticks, ...labels]) Object.assign(text.style, { display: "", translate: "" });
  for (const name of names) {
    const room = 0.96 * (name.getAttribute("transform") ? frame.height : frame.width);
    name.style.setProperty("--mx-fit", Math.min(1, room / widthOf(name.textContent)));
  }
  const boxes = new Map([...names, ...ticks, ...labels].map((t) => [t, t.getBoundingClientRect()]));
  const taken = [];
  const place = (text, moves, gap) => {
    const box = boxes.get(text);
    if (!text.textContent.trim()) return;
    const free = (b) => inside(b, frame) && !taken.some((other) => overlap(b, other, gap));
    const move = moves(box).find((by) => free(shifted(box, ...by)));
    if (!move) return void (text.style.display = "none");
    if (move[0] || move[1]) text.style.translate = `${move[0]}px ${move[1]}px`;
    taken.push(shifted(box, ...move));
  };
  for (const name of names) place(name, (box) => [inwards(box, frame)], 0);
  const zeroFirst = (a, b) => (b.textContent === "0") - (a.textContent === "0");
  for (const axis of all(FIGURE.axes)) {
    const own = ticks.filter((tick) => axis.contains(tick));
    own.sort((a, b) => zeroFirst(a, b) || Math.abs(tickValue(a)) - Math.abs(tickValue(b)));
    for (const tick of own) place(tick, () => [[0, 0]], 0.3 * em);
  }
  const aside = (box) => {
    const [dx, dy] = inwards(box, frame);
    return [0, 0.35, -0.35, 0.7, -0.7, 1.02, -1.02].map((lines) => [dx, dy + lines * box.height]);
  };
  for (const label of labels) place(label, aside, 0);
}

// Returns the size of the plotting area in ems, or nothing while the figure is hidden.
function fit(plot) {
  const { element } = plot;
  if (!element.offsetWidth || !element.offsetHeight) return undefined;
  if (matchMedia("print").matches && plot.margin) return undefined;
  // With this, a figure scales to the box that a printed page gives it.
  const frame = element.getBoundingClientRect();
  const viewBox = `0 0 ${frame.width} ${frame.height}`;
  for (const layer of element.querySelectorAll(FIGURE.layers)) {
    if (layer.getAttribute("viewBox") !== viewBox) layer.setAttribute("viewBox", viewBox);
  }
  const style = getComputedStyle(element);
  const em = parseFloat(style.fontSize);
  element.style.setProperty("--mx-fitted", `${em}px`);
  ruler.font = `${em}px ${style.fontFamily}`;
  fitMargins(plot, em, (em / BASE_TYPE) * (+style.getPropertyValue("--mx-weight") || 1));
  fitText(element, em);
  const { width, height } = plotArea(plot);
  return [width, height].map((length) => Math.round(length / em));
}
