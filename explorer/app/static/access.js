// What a screen reader and a keyboard need, and ipywidgets leaves out.

function nameControls(root) {
  for (const handle of root.querySelectorAll(".noUi-handle:not([aria-label])")) {
    const label = handle.closest(".widget-slider")?.querySelector("label")?.textContent;
    if (label) handle.setAttribute("aria-label", label);
  }
  for (const button of root.querySelectorAll(".widget-toggle-button")) {
    button.setAttribute("aria-pressed", button.classList.contains("mod-active"));
  }
  for (const text of root.querySelectorAll(".mx-live")) text.setAttribute("aria-live", "polite");
  // A box that scrolls must be a stop, or the keyboard could not move it.
  for (const box of root.querySelectorAll(".mx-stage, .mx-notice > .mx-live")) {
    if (box.scrollHeight > box.clientHeight + 1) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
  }
  if (root.matches(".mx-dashboard")) root.setAttribute("role", "main");
  const tabs = root.querySelector(".mx-tabs");
  tabs?.setAttribute("role", "navigation");
  tabs?.setAttribute("aria-label", "Views");
  root.querySelector(".mx-dismiss")?.setAttribute("aria-label", "Dismiss");
  root.querySelectorAll(".noUi-handle").forEach(tellValue);
}

// A slider counts notches. Its value is in the box beside it.
function tellValue(handle) {
  const control = handle.closest(".mx-control, .mx-card-turns");
  const text = control?.querySelector("input")?.value ?? control?.querySelector(".mx-readout")?.textContent;
  if (text && handle.getAttribute("aria-valuetext") !== text) handle.setAttribute("aria-valuetext", text);
}

function speakValues(root, signal) {
  const handles = root.getElementsByClassName("noUi-handle");
  const changes = new MutationObserver((records) => {
    for (const { target } of records) (target === root ? [...handles] : [target]).forEach(tellValue);
    changes.takeRecords();
  });
  changes.observe(root, { subtree: true, attributeFilter: ["aria-valuetext", "data-frame"] });
  signal.addEventListener("abort", () => changes.disconnect());
}

// A closed list takes a key as a choice, and the list of presets always starts again from its top.
function openMenus(root, signal) {
  root.addEventListener("keydown", (event) => {
    const { target, key, altKey, ctrlKey, metaKey } = event;
    if (!target.matches(".mx-presets select") || altKey || ctrlKey || metaKey) return;
    if (!/^(Arrow.*|Page.*|Home|End|\S)$/.test(key)) return;
    try {
      if (target.matches(":open")) return;
    } catch {} // an older browser, whose open list sends no keys
    event.preventDefault();
    try {
      target.showPicker();
    } catch {} // Space and Alt+Down still open it
  }, { signal });
}

// Returns a function that has a screen reader say some words, once they have stopped changing.
function speaker(signal) {
  const line = document.body.appendChild(Object.assign(document.createElement("div"), { className: "mx-spoken" }));
  signal.addEventListener("abort", () => line.remove());
  line.setAttribute("role", "status");
  let waiting;
  return (words) => {
    clearTimeout(waiting);
    waiting = setTimeout(() => line.textContent !== words && (line.textContent = words), 400);
  };
}
