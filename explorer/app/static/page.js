// What the page does without the kernel: its shape, its terms, and names for screen readers.

const EXPERT = "majda-explorer.expert";
const [WIDE, TALL] = [60, 31]; // ems that the full layout needs
const TWO_COLUMNS = 43; // ems that a dock of two columns needs

// Style sheets can ask for the window's size, but not for a notebook cell's height in our ems.
function keepShape(root, signal) {
  const probe = root.appendChild(Object.assign(document.createElement("div"), { className: "mx-probe" }));
  const sizes = new ResizeObserver(() => {
    const em = parseFloat(getComputedStyle(root).fontSize);
    const [width, height] = [root.offsetWidth / em, root.offsetHeight / em];
    if (!width) return;
    // A phone's keyboard makes the window low. The box that is being typed in must not move away.
    if (root.dataset.shape && root.querySelector("input[type=text]:focus, textarea:focus") &&
      width === +root.dataset.width) return;
    const flat = width > 1.25 * height && width >= 28;
    const shape = width >= WIDE && height >= TALL && flat ? "wide" : flat ? "flat" : "narrow";
    const dock = shape === "flat" || width < TWO_COLUMNS ? "column" : "";
    requestAnimationFrame(() => Object.assign(root.dataset, { shape, width, dock }));
  });
  for (const element of [root, probe]) sizes.observe(element);
  signal.addEventListener("abort", () => sizes.disconnect());
}

// A title shows only under a mouse, so a tap or a key shows the same words in a bubble.
function explainTerms(root, signal) {
  const bubble = Object.assign(document.createElement("div"), { className: "mx-bubble", hidden: true });
  Object.assign(root.appendChild(bubble), { popover: "manual", role: "tooltip" });
  function show(term) {
    if (!bubble.hidden) bubble.hidePopover?.();
    bubble.hidden = !term;
    if (!term) return;
    bubble.textContent = term.title;
    bubble.showPopover?.();
    const [at, own] = [term, bubble].map((element) => element.getBoundingClientRect());
    const below = at.bottom + own.height + 8 < innerHeight;
    bubble.style.left = `${Math.max(4, Math.min(at.left, innerWidth - own.width - 4))}px`;
    bubble.style.top = `${Math.max(4, below ? at.bottom + 4 : at.top - own.height - 4)}px`;
  }
  const options = { signal, capture: true };
  const termAt = ({ target }) => (root.contains(target) && target.closest("abbr[title]")) || null;
  for (const event of ["click", "focusin"]) window.addEventListener(event, (e) => show(termAt(e)), options);
  for (const event of ["scroll", "keydown"]) window.addEventListener(event, () => show(null), options);
}

function rememberExperts(root, signal) {
  try {
    root.toggleAttribute("data-expert", localStorage.getItem(EXPERT) !== null);
  } catch {} // storage can be forbidden; the introduction then returns at each visit
  root.addEventListener("click", ({ target }) => {
    if (!target.closest(".mx-dismiss")) return;
    root.toggleAttribute("data-expert", true);
    try {
      localStorage.setItem(EXPERT, "1");
    } catch {}
  }, { signal });
}

// ipywidgets leaves a slider's handle without a name, and a chosen button without a state.
function nameControls(root) {
  for (const handle of root.querySelectorAll(".noUi-handle:not([aria-label])")) {
    const label = handle.closest(".widget-slider")?.querySelector("label")?.textContent;
    if (label) handle.setAttribute("aria-label", label);
  }
  for (const button of root.querySelectorAll(".widget-toggle-button")) {
    button.setAttribute("aria-pressed", button.classList.contains("mod-active"));
  }
}

// Bring into view what a new tab, or a step of the tour, is about.
function followFocus(root, signal) {
  let last = "";
  const changes = new MutationObserver(() => {
    const now = [...root.classList].filter((name) => /^mx-(tab|step)-/.test(name)).sort().join();
    nameControls(root);
    if (now === last) return;
    last = now;
    for (const box of root.querySelectorAll(".mx-stage, .mx-dock")) {
      if (box.matches(".mx-stage") || now.includes("mx-step-")) box.scrollTop = 0;
    }
    const [stage, card] = [".mx-stage", ".mx-step-contour .mx-card-evans"].map((s) => root.querySelector(s));
    if (stage && card) stage.scrollTop = card.getBoundingClientRect().top - stage.getBoundingClientRect().top;
  });
  changes.observe(root, { attributeFilter: ["class"] });
  signal.addEventListener("abort", () => changes.disconnect());
}

// JupyterLab and Notebook take plain keys as commands: an arrow changes the cell, and X cuts it.
// They leave alone a focused element with this attribute. Ctrl+S and its like stay theirs.
function keepKeys(root, signal) {
  window.addEventListener("keydown", (event) => {
    const { target, key, shiftKey, ctrlKey, metaKey, altKey } = event;
    if (!root.contains(target)) return;
    const theirs = ctrlKey || metaKey || altKey || key === "Escape" || (shiftKey && key === "Enter");
    target.toggleAttribute("data-lm-suppress-shortcuts", !theirs);
  }, { signal, capture: true });
}

// The page shows once the plots on show are fitted, so that it is never seen half made.
async function reveal(root) {
  const pending = () =>
    [...root.querySelectorAll(".mx-figure:not([data-fitted])")].some((figure) => figure.offsetWidth);
  for (let tries = 0; tries < 100 && (!tries || pending()); tries++) {
    await new Promise((done) => setTimeout(done, 30));
  }
  nameControls(root);
  root.dataset.ready = "";
}

function tendPage(root, signal) {
  if (root.matches(".mx-dashboard")) {
    for (let host = root.parentElement; host; host = host.parentElement) host.classList.add("mx-host");
  }
  for (const task of [keepShape, explainTerms, rememberExperts, followFocus, keepKeys]) task(root, signal);
  for (const event of ["focusin", "click"]) {
    root.addEventListener(event, () => setTimeout(nameControls, 300, root), { signal });
  }
}
