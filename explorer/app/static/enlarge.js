/** @file Enlarges a plot to fill the window, above the first screen's sliders. */

import { findAll, randomId } from "./dom.js";
import { setText } from "./text.js";

/**
 * Moves an element into the top layer, or back. That escapes every scrolling box, in JupyterLab too.
 * @type {(element: HTMLElement, on: boolean, attributes?: object) => void}
 */
function setPopover(element, on, attributes) {
  for (const [name, value] of Object.entries({ popover: "manual", ...attributes })) {
    if (on) element.setAttribute(name, value);
    else element.removeAttribute(name);
  }
  if (on) element.showPopover?.();
}

/** Keeps the focus within these boxes. @type {(boxes: HTMLElement[], event: KeyboardEvent) => void} */
function tabWithin(boxes, event) {
  const controls = boxes.flatMap((box) => findAll(box, ":is(button, input, select, [tabindex]):not(:disabled)"));
  const stops = controls.filter((control) => control.tabIndex >= 0 && control.getClientRects().length);
  const at = stops.indexOf(/** @type {HTMLElement} */ (document.activeElement));
  event.preventDefault();
  stops.at(event.shiftKey ? Math.max(at, 0) - 1 : (at + 1) % stops.length)?.focus();
}

/**
 * Returns a function that enlarges the card, or puts it back.
 * @param {HTMLElement} card
 * @param {HTMLElement} facts It shows the verdict while the card covers the banner.
 * @param {(isEnlarged: boolean) => void} onChange
 * @param {AbortSignal} signal
 */
export function createEnlarger(card, facts, onChange, signal) {
  const root = /** @type {HTMLElement} */ (card.closest(".mx-root"));
  const controls = root.querySelector(".mx-controls");
  const sliders = controls?.contains(card) ? null : controls;
  const isEnlarged = () => card.hasAttribute("popover");
  const showFacts = () => setText(facts, isEnlarged() ? (root.dataset.summary ?? "") : "");
  const summaries = new MutationObserver(showFacts);
  const sizes = new ResizeObserver(() => {
    // The card is hidden if a slider has moved to where it has nothing to show.
    if (!card.offsetWidth) enlarge(false);
    else card.style.setProperty("--mx-sliders", `${sliders?.offsetHeight ?? 0}px`);
  });

  /** @param {boolean} on */
  function enlarge(on) {
    const dialog = { role: "dialog", "aria-modal": true, "aria-label": card.querySelector("h2")?.textContent };
    if (sliders) sliders.id ||= randomId();
    setPopover(card, on, sliders ? { ...dialog, "aria-owns": sliders.id } : dialog);
    if (sliders) setPopover(sliders, on);
    if (on) {
      summaries.observe(root, { attributeFilter: ["data-summary"] });
      for (const box of [facts, sliders]) if (box) sizes.observe(box);
    } else {
      for (const observer of [summaries, sizes]) observer.disconnect();
    }
    onChange(on);
    showFacts();
  }

  /** @param {KeyboardEvent} event */
  function onKey(event) {
    if (!isEnlarged()) return;
    if (event.key === "Escape") enlarge(false);
    if (event.key === "Tab") tabWithin(sliders ? [card, sliders] : [card], event);
  }

  window.addEventListener("keydown", onKey, { signal, capture: true });
  signal.addEventListener("abort", () => isEnlarged() && enlarge(false));
  return () => enlarge(!isEnlarged());
}
