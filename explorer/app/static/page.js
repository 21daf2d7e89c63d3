/** @file What the page does without the kernel: its shape, its tooltips, the focus and the keys. */

import { keepValueTexts, labelControls, openPresetsOnKey } from "./access.js";
import { create, disconnectOnAbort, findAll, pause, targetOf, until } from "./dom.js";

/** @typedef {(root: HTMLElement, signal: AbortSignal) => void} Behaviour It lasts until the signal. */

/** The size in ems that the wide layout needs. */
const WIDE = { width: 66, height: 33 };
/** The width in ems below which the page leaves out some words. */
const TIGHT = 46;

/**
 * The layout for a page of this size in ems. "flat" is a phone on its side.
 * @type {(width: number, height: number) => "wide" | "flat" | "narrow"}
 */
export function shapeOf(width, height) {
  if (width <= 1.25 * height || width < 28) return "narrow";
  return width >= WIDE.width && height >= WIDE.height ? "wide" : "flat";
}

/**
 * Style sheets can ask for the window's size, but not for a notebook cell's height in our ems.
 * @type {Behaviour}
 */
function keepShape(root, signal) {
  const sizes = new ResizeObserver(() => {
    const em = parseFloat(getComputedStyle(root).fontSize);
    const [width, height] = [root.offsetWidth / em, root.offsetHeight / em];
    // A phone's keyboard makes the window low. The box that is being typed in must not move away.
    const isTyping = root.querySelector("input[type=text]:focus, textarea:focus");
    if (!width || (isTyping && width === Number(root.dataset.width))) return;
    const shape = shapeOf(width, height);
    requestAnimationFrame(() => {
      Object.assign(root.dataset, { shape, width });
      root.toggleAttribute("data-tight", shape === "flat" || width < TIGHT);
      labelControls(root);
    });
  });
  sizes.observe(root);
  sizes.observe(root.appendChild(create("div", { className: "mx-probe" }))); // an em wide, so it follows the font
  disconnectOnAbort(signal, sizes);
}

/**
 * A title shows only under a mouse, and a plot's label has none. A tap or the focus shows a tooltip.
 * @type {Behaviour}
 */
function explainTerms(root, signal) {
  const tooltip = create("div", { className: "mx-tooltip", hidden: true, popover: "manual", role: "tooltip" });
  root.append(tooltip);
  let hasMoved = () => false;

  /** @param {HTMLElement | null} term */
  function show(term) {
    if (!tooltip.hidden) tooltip.hidePopover?.();
    tooltip.hidden = !term;
    if (!term) return;
    tooltip.textContent = term.dataset.meaning ?? term.title;
    tooltip.showPopover?.();
    const [at, own] = [term, tooltip].map((element) => element.getBoundingClientRect());
    hasMoved = () => term.getBoundingClientRect().top !== at.top;
    const fitsBelow = at.bottom + own.height + 8 < innerHeight;
    tooltip.style.left = `${Math.max(4, Math.min(at.left, innerWidth - own.width - 4))}px`;
    tooltip.style.top = `${Math.max(4, fitsBelow ? at.bottom + 4 : at.top - own.height - 4)}px`;
  }

  const options = { signal, capture: true };
  const termAt = (/** @type {HTMLElement} */ target) =>
    root.contains(target) ? target.closest("abbr[title], [data-meaning]") : null;
  for (const event of ["click", "focusin"]) window.addEventListener(event, (e) => show(termAt(targetOf(e))), options);
  window.addEventListener("keydown", () => show(null), options);
  // The scroll that brought a term into view is reported only after its focus or click.
  window.addEventListener("scroll", () => hasMoved() && show(null), options);
}

/**
 * Whether we may take the focus or a key from this element. In a notebook, other cells keep theirs.
 * @type {(root: HTMLElement, element: Element | null) => boolean}
 */
const isOurs = (root, element) => root.contains(element) || root.matches(".mx-dashboard");

/**
 * A new screen starts at its top, and moves the focus where it is needed.
 * @type {Behaviour}
 */
function followScreen(root, signal) {
  let screen = "";

  /** Focuses the first of these that shows. @param {...string} selectors */
  function focusFirst(...selectors) {
    if (!isOurs(root, document.activeElement)) return;
    const controls = selectors.flatMap((selector) => findAll(root, selector));
    controls.find((control) => control.offsetWidth && control.tabIndex >= 0)?.focus({ preventScroll: true });
  }

  const changes = new MutationObserver(async () => {
    const before = screen;
    const now = [...root.classList]
      .filter((name) => /^mx-(tab-|step-|presenting|asking)/.test(name))
      .sort()
      .join();
    screen = now;
    if (now !== before) root.querySelector(".mx-stage")?.scrollTo(0, 0);
    await pause(300); // for the screen's widgets to be drawn
    labelControls(root);
    const [presents, presented] = [now, before].map((classes) => classes.includes("presenting"));
    const isNewStep = now !== before && now.includes("step-");
    if (presents && !presented) focusFirst(".noUi-handle", ".mx-lecture select");
    else if (presented && !presents) focusFirst(".mx-begin", ".mx-toolbar button");
    else if (isNewStep && !hasUsableFocus(root))
      focusFirst(".mx-tour .mx-primary:enabled", ".mx-tour button:last-child");
  });
  changes.observe(root, { attributeFilter: ["class"] });
  disconnectOnAbort(signal, changes);
}

/** The button that each key presses in a lecture. @type {Record<string, string | undefined>} */
const LECTURE_KEYS = {
  escape: ".mx-leave",
  b: ".mx-walk-bench",
  c: ".mx-walk-cj",
  p: ".mx-navigation .mx-player button",
};

/** @type {Behaviour} */
function pressOnKey(root, signal) {
  /** @param {KeyboardEvent} event */
  function press(event) {
    const [target, key] = [targetOf(event), event.key?.toLowerCase()];
    const isTyping = key !== "escape" && target.matches("input[type=text], textarea, select");
    if (!LECTURE_KEYS[key] || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
    if (isOurs(root, target)) root.querySelector(`.mx-presenting ${LECTURE_KEYS[key]}`)?.click();
  }
  window.addEventListener("keydown", press, { signal });
}

/** @param {HTMLElement} root */
function hasUsableFocus(root) {
  const focused = /** @type {HTMLElement} */ (document.activeElement);
  return root.contains(focused) && focused.offsetWidth > 0 && !focused.matches(":disabled");
}

/**
 * JupyterLab and Notebook take plain keys as commands: an arrow changes the cell, and X cuts it.
 * They ignore the keys of an element with this attribute. Ctrl+S and its like stay theirs.
 * @type {Behaviour}
 */
function suppressShortcuts(root, signal) {
  /** @param {KeyboardEvent} event */
  function mark(event) {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    const isJupyters = ctrlKey || metaKey || altKey || key === "Escape" || (shiftKey && key === "Enter");
    if (root.contains(targetOf(event))) targetOf(event).toggleAttribute("data-lm-suppress-shortcuts", !isJupyters);
  }
  window.addEventListener("keydown", mark, { signal, capture: true });
}

/**
 * A formula's box comes into view with its curve or equations, when it is chosen or typed in.
 * @type {Behaviour}
 */
function scrollToFormula(root, signal) {
  /** @type {Element | null} */
  let inUse = null;
  // The kernel's answer comes later, and may lengthen the remark or take room from the controls.
  const sizes = new ResizeObserver(() => inUse && inUse === document.activeElement && scroll(inUse));
  disconnectOnAbort(signal, sizes);

  /** @param {Element} control */
  const panelOf = (control) => control.closest(".mx-models") ?? root.querySelector(".mx-formula");

  /** @param {Element} control */
  function scroll(control) {
    panelOf(control)?.scrollIntoView({ block: "nearest" });
    if (control.matches("input")) control.scrollIntoView({ block: "nearest" });
  }

  /** @param {Element} control */
  function keepInView(control) {
    scroll(control);
    inUse = control;
    for (const part of [panelOf(control), control.closest(".mx-dock")]) if (part) sizes.observe(part);
  }

  /** @param {Event} event */
  async function onChoice({ target }) {
    if (!(target instanceof HTMLSelectElement && target.closest(".mx-kinds"))) return;
    const isOwn = target.value.startsWith("Your own");
    const isModels = target.closest(".mx-models");
    const part = isModels ? ".mx-own-flux" : ".mx-formula .mx-figure[data-fitted]";
    if (isOwn) await until(() => root.querySelector(part)?.offsetWidth, 5);
    if (isOwn || isModels) keepInView(target);
  }

  /** @param {Event} event */
  async function onFocus(event) {
    const box = targetOf(event);
    if (!box.matches(".mx-value-phi input, .mx-value-flux input")) return;
    Object.assign(box, { spellcheck: false, autocapitalize: "off", autocomplete: "off" });
    box.setAttribute("autocorrect", "off");
    await pause(200); // for a click to place the cursor
    keepInView(box);
  }

  root.addEventListener("change", onChoice, { signal });
  root.addEventListener("focusin", onFocus, { signal });
}

/**
 * A browser centres a control that takes the focus from out of view. In a notebook that would scroll
 * the verdict away, so the whole page comes into view first.
 * @type {Behaviour}
 */
function scrollToPage(root, signal) {
  /** @param {Event} event */
  function onFocus(event) {
    if (targetOf(event).matches(".mx-page .noUi-handle:focus-visible, .mx-page button:focus-visible"))
      root.scrollIntoView({ block: "nearest" });
  }
  if (!root.matches(".mx-dashboard")) root.addEventListener("focusin", onFocus, { signal });
}

/**
 * Shows the page once its plots are fitted, so that it is never seen half made.
 * @param {HTMLElement} root
 */
export async function reveal(root) {
  await pause(30);
  await until(() => !findAll(root, ".mx-figure:not([data-fitted])").some((figure) => figure.offsetWidth), 3);
  labelControls(root);
  root.dataset.ready = "";
}

/** @type {Behaviour} */
export function setUpPage(root, signal) {
  if (root.matches(".mx-dashboard")) {
    for (let host = root.parentElement; host; host = host.parentElement) host.classList.add("mx-host");
  }
  const behaviours = [
    keepShape,
    explainTerms,
    followScreen,
    pressOnKey,
    suppressShortcuts,
    scrollToFormula,
    scrollToPage,
  ];
  for (const start of [...behaviours, openPresetsOnKey, keepValueTexts]) start(root, signal);
  for (const event of ["focusin", "click"]) {
    root.addEventListener(event, () => setTimeout(labelControls, 300, root), { signal });
  }
}
