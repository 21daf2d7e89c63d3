// What the page does without the kernel: its shape, its terms, and its keys.

const [WIDE, TALL] = [66, 33]; // ems that the full layout needs
const ROOMY = 46; // ems of width, below which a small page drops some words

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
    const tight = shape === "flat" || width < ROOMY;
    requestAnimationFrame(() => {
      Object.assign(root.dataset, { shape, width });
      root.toggleAttribute("data-tight", tight);
      nameControls(root);
    });
  });
  for (const element of [root, probe]) sizes.observe(element);
  signal.addEventListener("abort", () => sizes.disconnect());
}

// A title shows only under a mouse, so a tap or a key shows the same words in a bubble.
function explainTerms(root, signal) {
  const bubble = Object.assign(document.createElement("div"), { className: "mx-bubble", hidden: true });
  Object.assign(root.appendChild(bubble), { popover: "manual", role: "tooltip" });
  let hasMoved = () => false;
  function show(term) {
    if (!bubble.hidden) bubble.hidePopover?.();
    bubble.hidden = !term;
    if (!term) return;
    bubble.textContent = term.title;
    bubble.showPopover?.();
    const [at, own] = [term, bubble].map((element) => element.getBoundingClientRect());
    hasMoved = () => term.getBoundingClientRect().top !== at.top;
    const below = at.bottom + own.height + 8 < innerHeight;
    bubble.style.left = `${Math.max(4, Math.min(at.left, innerWidth - own.width - 4))}px`;
    bubble.style.top = `${Math.max(4, below ? at.bottom + 4 : at.top - own.height - 4)}px`;
  }
  const options = { signal, capture: true };
  const termAt = ({ target }) => (root.contains(target) && target.closest("abbr[title]")) || null;
  for (const event of ["click", "focusin"]) window.addEventListener(event, (e) => show(termAt(e)), options);
  window.addEventListener("keydown", () => show(null), options);
  // The scroll that brought a term into view is reported only after its focus or click.
  window.addEventListener("scroll", () => hasMoved() && show(null), options);
}

// A new screen starts at its top. A lecture takes the keyboard to its first slider, and Escape ends it.
function followScreen(root, signal) {
  let last = "";
  const changes = new MutationObserver(() => {
    const now = [...root.classList].filter((name) => /^mx-(tab-|step-|presenting)/.test(name)).sort().join();
    setTimeout(nameControls, 300, root);
    if (now === last) return;
    const [began, ended] = [[now, last], [last, now]].map(([a, b]) => /presenting/.test(a) && !/presenting/.test(b));
    last = now;
    root.querySelector(".mx-stage")?.scrollTo(0, 0);
    if (began) focusSoon(root, ".noUi-handle, .mx-lecture select");
    else if (ended) focusSoon(root, ".mx-begin, .mx-toolbar button");
    else if (/step-/.test(now)) focusSoon(root, ".mx-tour .mx-primary:enabled, .mx-tour button:last-child", true);
  });
  changes.observe(root, { attributeFilter: ["class"] });
  signal.addEventListener("abort", () => changes.disconnect());
  const own = (target) => root.contains(target) || root.matches(".mx-dashboard");
  window.addEventListener("keydown", ({ key, target }) => {
    if (key === "Escape" && own(target)) root.querySelector(".mx-presenting .mx-leave")?.click();
  }, { signal });
}

// Focus the first of these selectors that shows. With `ifLost`, only if the focus has nowhere to be.
function focusSoon(root, selectors, ifLost) {
  setTimeout(() => {
    const held = document.activeElement;
    if (!(root.contains(held) || root.matches(".mx-dashboard"))) return;
    if (ifLost && root.contains(held) && held.offsetWidth && !held.disabled) return;
    const found = selectors.split(", ").flatMap((selector) => [...root.querySelectorAll(selector)]);
    found.find((control) => control.offsetWidth && control.tabIndex >= 0)?.focus({ preventScroll: true });
  }, 300);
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

// The formula's box comes into view with its curve, when it is chosen or typed in.
function showFormula(root, signal) {
  const show = () => root.querySelector(".mx-formula")?.scrollIntoView({ block: "nearest" });
  root.addEventListener("change", async ({ target }) => {
    if (!target.matches(".mx-kinds select") || !target.value.startsWith("Your own")) return;
    for (let tries = 0; tries < 100 && !root.querySelector(".mx-formula .mx-figure[data-fitted]")?.offsetWidth; tries++) {
      await new Promise((done) => setTimeout(done, 50));
    }
    show();
  }, { signal });
  root.addEventListener("focusin", ({ target }) => {
    if (!target.matches(".mx-value-phi input")) return;
    Object.assign(target, { spellcheck: false, autocapitalize: "off", autocomplete: "off" });
    target.setAttribute("autocorrect", "off");
    setTimeout(() => (show(), target.scrollIntoView({ block: "nearest" })), 200); // once a click has placed the cursor
  }, { signal });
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
  for (const task of [keepShape, explainTerms, followScreen, keepKeys, showFormula, openMenus, speakValues]) task(root, signal);
  for (const event of ["focusin", "click"]) {
    root.addEventListener(event, () => setTimeout(nameControls, 300, root), { signal });
  }
}
