/** @file The browser's half of card.py: a figure's title, key, caption and buttons. */

/** @import { Plot } from "./fit.js" */
/** @import { Model } from "./widget.js" */
import { drawnView, FIGURE } from "./bqplot.js";
import { create, createSvg, disconnectOnAbort, findAll, targetOf, until } from "./dom.js";
import { createEnlarger } from "./enlarge.js";
import { fit, plotArea } from "./fit.js";
import { modelOf } from "./jupyter.js";
import { keyEntries } from "./key.js";
import { savePlot } from "./save.js";
import { lowerSubscripts, plainText, setText } from "./text.js";
import { defineWidget, send } from "./widget.js";

const ICONS = {
  Enlarge: "M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4",
  Close: "M3 3l10 10M13 3L3 13",
  Save: "M8 2v8M4.5 7L8 10.5 11.5 7M2.5 13.5h11",
};

/** @type {(button: HTMLElement, action: keyof typeof ICONS) => HTMLElement} */
function setIcon(button, action) {
  button.title = button.ariaLabel = `${action} this plot`;
  button.replaceChildren(createSvg("svg", { viewBox: "0 0 16 16" }, createSvg("path", { d: ICONS[action] })));
  return button;
}

/**
 * Fits the plot whenever its size or its text changes, and tells the kernel its size.
 * @type {(plot: Plot, signal: AbortSignal) => () => void}
 * @returns A function that fits it at once.
 */
function keepFitted(plot, signal) {
  const { model, element } = plot;
  let [sizeTimer, labelTimer] = [0, 0];

  function refit() {
    const size = fit(plot);
    explainLabels(plot);
    changes.takeRecords();
    if (!size) return;
    element.dataset.fitted = "";
    clearTimeout(sizeTimer);
    if (`${size}` === `${model.get("size")}` || element.closest("[data-saving]")) return;
    sizeTimer = setTimeout(() => {
      model.set("size", size);
      model.save_changes();
    }, 250);
  }

  const changes = new MutationObserver((records) => {
    const targets = records.map(targetOf);
    if (targets.some((target) => target.closest(FIGURE.axes))) return refit();
    if (!targets.some((target) => target.closest(FIGURE.labels) || target.firstElementChild?.matches(FIGURE.labels)))
      return;
    // Fitting forces a layout. Labels move at every frame of a drag, so it waits until they stop.
    lowerSubscripts(findAll(element, FIGURE.labels));
    explainLabels(plot);
    changes.takeRecords();
    clearTimeout(labelTimer);
    labelTimer = setTimeout(refit, 150);
  });
  changes.observe(element, { subtree: true, childList: true, attributeFilter: ["transform"] });
  const sizes = new ResizeObserver(refit);
  sizes.observe(element);
  sizes.observe(element.appendChild(create("div", { className: "mx-probe" }))); // an em wide, so it follows the font
  disconnectOnAbort(signal, changes, sizes);
  signal.addEventListener("abort", () => [sizeTimer, labelTimer].forEach(clearTimeout));
  return refit;
}

/**
 * Tells the kernel how far across and up the plotting area the pointer is, from 0 to 1.
 * @param {Plot} plot
 */
function reportPointer(plot) {
  const { model, element } = plot;
  const pointing = model.get("pointing");
  let last = 0;

  /** @type {(event: MouseEvent, pressed: boolean) => void} */
  function sendPlace({ clientX, clientY }, pressed) {
    const area = plotArea(plot);
    const [x, y] = [(clientX - area.left) / area.width, (area.bottom - clientY) / area.height];
    if (plot.margin && [x, y].every((share) => share >= 0 && share <= 1)) send(model, { x, y, pressed });
  }

  element.dataset.pointing = pointing;
  if (pointing) element.addEventListener("click", (event) => sendPlace(event, true), true);
  if (!["drag", "hover"].includes(pointing)) return;
  element.addEventListener("pointermove", (event) => {
    const pressed = event.buttons > 0;
    if (!(pressed || pointing === "hover") || event.timeStamp - last < 50) return;
    last = event.timeStamp;
    sendPlace(event, pressed);
  });
}

/**
 * Gives each label that begins with a term its meaning, which page.js shows at a tap.
 * @param {Plot} plot
 */
function explainLabels({ model, element }) {
  const meanings = model.get("meanings");
  for (const label of findAll(element, FIGURE.labels)) {
    const meaning = meanings[label.textContent.split(" ")[0]];
    if (meaning) label.dataset.meaning = meaning;
    else delete label.dataset.meaning;
  }
}

/**
 * Keeps a description of the plot for a screen reader.
 * @param {Plot} plot
 */
function keepDescribed({ model, element }) {
  let timer = 0;
  function describe() {
    const key = Array.from(model.get("key"), (/** @type {string[]} */ [label]) => label).join(", ");
    const about = model.get("description") || `${plainText(model.get("caption"))} ${key && `It shows: ${key}.`}`;
    const words = `${plainText(model.get("title"))}. ${model.get("message") || about}`;
    Object.assign(element, { role: "img", ariaLabel: words.replaceAll("_", " ").trim() });
  }
  for (const name of ["title", "caption", "message", "description", "key"]) {
    model.on(`change:${name}`, () => {
      clearTimeout(timer);
      timer = setTimeout(describe, 200); // not at each frame of a drag
    });
  }
  describe();
}

export default defineWidget(async (model, el, signal) => {
  const [title, key] = [create("h2"), create("ul", { className: "mx-key" })];
  const [facts, caption, message, progress] = ["facts", "caption", "message", "progress"].map((name) =>
    create("p", { className: `mx-${name}` }),
  );
  const [save, enlarge] = [setIcon(create("button"), "Save"), setIcon(create("button"), "Enlarge")];
  const formats = ["PNG", "SVG"].map((name) =>
    create("button", { className: "mx-kind", title: `Save as ${name}` }, name),
  );
  el.append(create("div", { className: "mx-head" }, title, ...formats, save, enlarge), facts, key, caption);

  /** @param {boolean} on */
  function offerFormats(on) {
    for (const button of formats) button.hidden = !on;
  }
  function drawKey() {
    const part = (/** @type {Element | string} */ item) =>
      typeof item === "string" ? setText(create("span"), item) : item;
    key.replaceChildren(...keyEntries(model).map((entry) => create("li", {}, ...entry.map(part))));
  }
  function drawMessage() {
    setText(message, model.get("message"));
    const boxes = [message.parentElement, message.closest(".mx-card")];
    for (const box of boxes) box?.toggleAttribute("data-blank", !!model.get("message"));
  }
  const drawers = {
    title: () => Object.assign(title, { innerHTML: model.get("title") }),
    caption: () => Object.assign(caption, { innerHTML: model.get("caption") }),
    message: drawMessage,
    progress: () => setText(progress, model.get("progress")),
    key: drawKey,
    bar: drawKey,
  };
  for (const [name, draw] of Object.entries(drawers)) {
    model.on(`change:${name}`, draw);
    draw();
  }
  offerFormats(false);
  save.onclick = () => offerFormats(!!formats[0].hidden);

  // The figure is a widget of its own, beside this one in the card.
  const figure = await modelOf(model, model.get("figure"));
  const findFigure = () => el.closest(".mx-root .mx-card")?.querySelector(".mx-figure");
  await until(() => findFigure() || signal.aborted);
  const [card, element] = [el.closest(".mx-card"), findFigure()];
  if (!card || !element) return;
  const plot = { model, element, figure, view: await drawnView(figure, element, signal), margin: null };
  if (signal.aborted) return;

  element.append(message, progress);
  drawMessage();
  keepDescribed(plot);
  const refit = keepFitted(plot, signal);
  reportPointer(plot);
  const relabel = (/** @type {boolean} */ on) =>
    setIcon(enlarge, on ? "Close" : "Enlarge").focus({ preventScroll: true });
  enlarge.onclick = createEnlarger(card, facts, relabel, signal);
  for (const button of formats) {
    button.onclick = () => {
      offerFormats(false);
      savePlot(button.textContent.toLowerCase(), card, plot, refit);
    };
  }
});
