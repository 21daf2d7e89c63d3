/** @file What a screen reader and a keyboard need, and ipywidgets leaves out. */

import { create, disconnectOnAbort, findAll, report, targetOf } from "./dom.js";

/**
 * Sets the ARIA roles, names and states. Call it again when controls have come or changed.
 * @param {HTMLElement} root
 */
export function labelControls(root) {
  for (const handle of findAll(root, ".noUi-handle")) {
    const shown = handle.closest(".widget-slider")?.querySelector("label");
    const label = shown?.querySelector("em")?.title ?? shown?.textContent;
    if (label && handle.ariaLabel !== label) handle.ariaLabel = label;
    setValueText(handle);
  }
  for (const button of findAll(root, ".widget-toggle-button")) button.ariaPressed = `${button.matches(".mod-active")}`;
  for (const text of findAll(root, ".mx-live")) text.ariaLive = "polite";
  // The keyboard can scroll a box only if the box can take the focus.
  for (const box of findAll(root, ".mx-stage, .mx-reasons, .mx-notice > .mx-live")) {
    if (box.scrollHeight > box.clientHeight + 1) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
  }
  if (root.matches(".mx-dashboard")) root.role = "main";
  for (const tabs of findAll(root, ".mx-tabs")) Object.assign(tabs, { role: "navigation", ariaLabel: "Views" });
  root.querySelector(".mx-dismiss")?.setAttribute("aria-label", "Dismiss");
}

/**
 * A slider's own value is a count of steps. The parameter's value is in the box beside it.
 * @param {Element} handle
 */
function setValueText(handle) {
  const control = handle.closest(".mx-control, .mx-card-turns, .mx-reasons");
  /** @type {HTMLInputElement | null | undefined} */
  const box = control?.querySelector("input");
  const text = box?.value ?? control?.querySelector(".mx-readout, .mx-count")?.textContent;
  if (text && handle.ariaValueText !== text) handle.ariaValueText = text;
}

/** @type {(root: HTMLElement, signal: AbortSignal) => void} */
export function keepValueTexts(root, signal) {
  const handles = root.getElementsByClassName("noUi-handle");
  const changes = new MutationObserver((records) => {
    for (const target of records.map(targetOf)) (target === root ? [...handles] : [target]).forEach(setValueText);
    changes.takeRecords();
  });
  changes.observe(root, { subtree: true, attributeFilter: ["aria-valuetext", "data-frame"] });
  disconnectOnAbort(signal, changes);
}

/**
 * A key on a closed list chooses an option at once. The list of presets then returns to its top, so
 * the keyboard could reach only the first preset. This opens the list instead.
 * @type {(root: HTMLElement, signal: AbortSignal) => void}
 */
export function openPresetsOnKey(root, signal) {
  /** @param {KeyboardEvent} event */
  function open(event) {
    const { target, key, altKey, ctrlKey, metaKey } = event;
    if (!(target instanceof HTMLSelectElement && target.closest(".mx-presets"))) return;
    if (altKey || ctrlKey || metaKey || !/^(Arrow.*|Page.*|Home|End|\S)$/.test(key)) return;
    // In a browser without :open, an open list sends no keys.
    if (CSS.supports("selector(:open)") && target.matches(":open")) return;
    event.preventDefault();
    try {
      target.showPicker();
    } catch (error) {
      report("only Space and Alt+Down will open the list of presets", error);
    }
  }
  root.addEventListener("keydown", open, { signal });
}

/**
 * Returns a function that has a screen reader say some words, once they have stopped changing.
 * @type {(signal: AbortSignal) => (words: string) => void}
 */
export function createAnnouncer(signal) {
  const line = document.body.appendChild(create("div", { className: "mx-spoken", role: "status" }));
  signal.addEventListener("abort", () => line.remove());
  let timer = 0;
  return (words) => {
    clearTimeout(timer);
    timer = setTimeout(() => line.textContent !== words && line.replaceChildren(words), 400);
  };
}
