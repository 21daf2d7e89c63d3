// A plot as a file that is fit for a slide: 16:9, light, with its title, parameters and legend.

const SLIDE = { width: 1280, height: 720, edge: 36, type: 22 };
const PAINT = [
  "fill", "fill-opacity", "stroke", "stroke-width", "stroke-dasharray", "stroke-opacity",
  "stroke-linejoin", "paint-order", "opacity", "font-size", "font-weight", "text-anchor", "dominant-baseline",
];

// A copy that needs no style sheet.
function frozen(node) {
  if (node.nodeType !== Node.ELEMENT_NODE) return node.cloneNode();
  const style = getComputedStyle(node);
  if (style.display === "none") return "";
  const copy = node.cloneNode();
  for (const name of ["style", "class"]) copy.removeAttribute(name);
  for (const name of PAINT) {
    copy.setAttribute(name, style.getPropertyValue(name).replace(/url\(".*#(.*)"\)/, "url(#$1)"));
  }
  if (style.translate !== "none") {
    const by = style.translate.replaceAll("px", "");
    copy.setAttribute("transform", `translate(${by}) ${node.getAttribute("transform") ?? ""}`);
  }
  copy.append(...[...node.childNodes].map(frozen));
  return copy;
}

// Flow words and pictures into lines. Returns the elements, and the height that they take.
function flow(groups, size, gap, family) {
  ruler.font = `${size}px ${family}`;
  const length = (part) =>
    typeof part === "string" ? widthOf(part) : (size * part.viewBox.baseVal.width) / 16;
  const made = [];
  let [x, y] = [0, size];
  for (const group of groups) {
    const total = group.reduce((sum, part) => sum + length(part) + 0.3 * size, 0);
    const room = SLIDE.width - 2 * SLIDE.edge;
    const fitted = size * Math.min(1, room / total); // a long formula is set smaller
    if (x && x + total > room) [x, y] = [0, y + 1.4 * size];
    for (const part of group) {
      const at = { x, y: y - 0.8 * size, width: length(part), height: (size * 14) / 16 };
      if (typeof part === "string") made.push(write(make("text", { x, y, "font-size": fitted }), part));
      else made.push(make("svg", { ...at, viewBox: part.getAttribute("viewBox") }, ...part.children));
      x += length(part) + 0.3 * size;
    }
    x += gap * size;
  }
  return [made, made.length ? y + 0.5 * size : 0];
}

const plainText = (html) =>
  new DOMParser().parseFromString(html.replaceAll("<sub>", "_"), "text/html").body.textContent;

async function slide(model, card, plot, refit) {
  const family = getComputedStyle(card).fontFamily;
  const { width, height, edge, type } = SLIDE;
  const subject = model.get("facts") || card.closest(".mx-root").dataset.summary;
  const facts = [subject, model.get("message")].filter(Boolean);
  const phrases = facts.flatMap((fact) => fact.split(/(?<=[,:;.]) (?![^“]*”)/)).map((phrase) => [phrase]);
  const [title, titleHeight] = flow([[plainText(model.get("title"))]], 32, 0, family);
  const [subtitle, subtitleHeight] = flow(phrases, 20, 0, family);
  const [key, keyHeight] = flow(keyEntries(model), type, 0.9, family);
  const top = edge / 2 + titleHeight + subtitleHeight;
  const room = height - top - keyHeight - edge / 2;
  const group = (y, parts, more) => make("g", { transform: `translate(${edge} ${y})`, ...more }, ...parts);

  // The figure is redrawn unseen at the slide's size, so that the screen makes no difference.
  const sizes = { width: width - 2 * edge, height: room, type };
  for (const [name, px] of Object.entries(sizes)) card.style.setProperty(`--mx-slide-${name}`, `${px}px`);
  card.toggleAttribute("data-saving", true);
  let svg;
  try {
    refit();
    await laidOut(plot.element, plotArea(plot));
    for (let frames = 0; frames < 6; frames++) await new Promise(requestAnimationFrame);
    refit();
    const legend = plot.element.appendChild(make("svg", {}, ...key)); // in the page, to resolve colours
    const layers = [...plot.element.querySelectorAll(FIGURE.layers)].filter((layer) => layer !== legend);
    const contents = (layer) => [...layer.children].map(frozen);
    const [drawing, keyed] = [layers.flatMap(contents), contents(legend)];
    legend.remove();
    svg = make(
      "svg",
      { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": family, fill: "#222" },
      make("rect", { width, height, fill: "#fff" }),
      group(edge / 2, title, { "font-weight": 600 }),
      group(edge / 2 + titleHeight, subtitle),
      group(top, drawing),
      group(top + room, keyed),
    );
  } finally {
    card.toggleAttribute("data-saving", false);
    refit();
  }
  return new XMLSerializer().serializeToString(svg);
}

async function rasterised(svg) {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const canvas = document.createElement("canvas");
  Object.assign(canvas, { width: 2 * SLIDE.width, height: 2 * SLIDE.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((done) => canvas.toBlob(done));
}

async function save(kind, model, card, plot, refit) {
  const svg = await slide(model, card, plot, refit);
  const content = kind === "png" ? await rasterised(svg) : new Blob([svg], { type: "image/svg+xml" });
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: `${model.get("name")}.${kind}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10000);
}
