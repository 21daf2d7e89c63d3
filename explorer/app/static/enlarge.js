// A plot that fills the window, above the first screen's sliders.

// The top layer escapes every scrolling box of the host's, in JupyterLab too.
function raise(element, on, attributes) {
  for (const [name, value] of Object.entries({ popover: "manual", ...attributes })) {
    if (on) element.setAttribute(name, value);
    else element.removeAttribute(name);
  }
  if (on) element.showPopover?.();
}

// Returns a function that enlarges the card or puts it back. `changed` hears which it has done.
function enlarger(card, facts, changed, signal) {
  const root = card.closest(".mx-root");
  const controls = root.querySelector(".mx-controls");
  const sliders = controls?.contains(card) ? null : controls;
  const isEnlarged = () => card.hasAttribute("popover");
  const show = () => write(facts, isEnlarged() ? root.dataset.summary ?? "" : "");
  const summaries = new MutationObserver(show);
  const sizes = new ResizeObserver(() => {
    if (!card.offsetWidth) enlarge(false); // a slider has gone where this plot has nothing to show
    else card.style.setProperty("--mx-sliders", `${sliders?.offsetHeight ?? 0}px`);
  });

  function enlarge(on) {
    const dialog = { role: "dialog", "aria-modal": true, "aria-label": card.querySelector("h2")?.textContent };
    raise(card, on, dialog);
    if (sliders) {
      sliders.id ||= `mx-${Math.random().toString(36).slice(2)}`;
      raise(sliders, on);
      if (on) card.setAttribute("aria-owns", sliders.id);
      else card.removeAttribute("aria-owns");
    }
    if (on) {
      summaries.observe(root, { attributeFilter: ["data-summary"] });
      for (const box of [facts, sliders]) if (box) sizes.observe(box);
    } else {
      for (const observer of [summaries, sizes]) observer.disconnect();
    }
    changed(on);
    show();
  }

  window.addEventListener("keydown", (event) => {
    if (!isEnlarged()) return;
    if (event.key === "Escape") enlarge(false);
    if (event.key === "Tab") tabWithin(sliders ? [card, sliders] : [card], event);
  }, { signal, capture: true });
  signal.addEventListener("abort", () => isEnlarged() && enlarge(false));
  return () => enlarge(!isEnlarged());
}

function tabWithin(boxes, event) {
  const controls = boxes.flatMap((box) => [...box.querySelectorAll("button, input, select, [tabindex]")]);
  const stops = controls.filter((one) => one.tabIndex >= 0 && !one.disabled && one.getClientRects().length);
  event.preventDefault();
  const at = stops.indexOf(document.activeElement);
  stops.at(event.shiftKey ? Math.max(at, 0) - 1 : (at + 1) % stops.length).focus();
}
