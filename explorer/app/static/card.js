// The browser's half of card.py. It comes last in a module of several files.

const ICONS = {
  Enlarge: "M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4",
  Close: "M3 3l10 10M13 3L3 13",
  Save: "M8 2v8M4.5 7L8 10.5 11.5 7M2.5 13.5h11",
};

function label(button, word) {
  const icon = make("svg", { viewBox: "0 0 16 16" }, make("path", { d: ICONS[word] }));
  Object.assign(button, { title: `${word} this plot` }).setAttribute("aria-label", button.title);
  button.replaceChildren(icon);
  return button;
}

// A plot is the figure's element in this card, with its model and view if they can be reached.
async function findPlot(surround, el, signal) {
  const figure = await modelOf(surround, surround.get("figure"));
  const find = () => el.closest(".mx-root .mx-card")?.querySelector(".mx-figure");
  while (!find() && !signal.aborted) await pause(30);
  const element = find();
  return { surround, figure, element, view: await drawnView(figure, element, signal), margin: null };
}

function watchSize(model, plot, signal) {
  const { element } = plot;
  let report;
  function refit() {
    const size = fit(plot);
    changes.takeRecords();
    if (!size) return;
    element.dataset.fitted = "";
    clearTimeout(report);
    if (`${size}` === `${model.get("size")}` || element.closest("[data-saving]")) return;
    report = setTimeout(() => (model.set("size", size), model.save_changes()), 250);
  }
  // Fitting forces a layout. Labels move at every frame of a drag, so they are fitted less often.
  let later = null;
  const changes = new MutationObserver((records) => {
    if (records.some(({ target }) => target.closest(FIGURE.axes))) return refit();
    if (!records.some(({ target }) => target.closest(FIGURE.labels) || target.firstChild?.matches?.(FIGURE.labels))) return;
    lowerSubscripts(element.querySelectorAll(FIGURE.labels));
    changes.takeRecords();
    clearTimeout(later);
    later = setTimeout(refit, 150);
  });
  changes.observe(element, { subtree: true, childList: true, attributeFilter: ["transform"] });
  // The probe is an em wide, so that a change of type counts as one of size.
  const probe = element.appendChild(make("div", { class: "mx-probe" }));
  const sizes = new ResizeObserver(refit);
  for (const box of [element, probe]) sizes.observe(box);
  signal.addEventListener("abort", () => (changes.disconnect(), sizes.disconnect(), [report, later].forEach(clearTimeout)));
  return refit;
}

// The kernel is told how far across and up the plotting area the pointer is, from 0 to 1.
function watchPointer(model, plot) {
  const { element } = plot;
  let last = 0;
  function report(event) {
    if (!plot.margin) return;
    const area = plotArea(plot);
    const [x, y] = [(event.clientX - area.left) / area.width, (area.bottom - event.clientY) / area.height];
    if ([x, y].every((share) => share >= 0 && share <= 1)) model.send({ x, y });
  }
  element.dataset.pointing = model.get("pointing");
  if (model.get("pointing")) element.addEventListener("click", report, true);
  if (model.get("pointing") !== "hover") return;
  element.addEventListener("pointermove", (event) => {
    if (event.pointerType !== "mouse" || event.timeStamp - last < 50) return;
    last = event.timeStamp;
    report(event);
  });
}

function describe(model, { element }) {
  const legend = model.get("key").map(([label]) => label).join(", ");
  const about = model.get("description") || `${plainText(model.get("caption"))} ${legend && `It shows: ${legend}.`}`;
  const words = `${plainText(model.get("title"))}. ${model.get("message") || about}`;
  element.setAttribute("role", "img");
  element.setAttribute("aria-label", words.replaceAll("_", " ").trim());
}

function render({ model, el }) {
  const ending = new AbortController();
  const [title, key] = [make("h2"), make("ul", { class: "mx-key" })];
  const [facts, caption, message] = ["facts", "caption", "message"].map((name) => make("p", { class: `mx-${name}` }));
  const [saving, enlarging] = ["Save", "Enlarge"].map((word) => label(make("button"), word));
  const kinds = ["PNG", "SVG"].map((kind) => make("button", { hidden: "", class: "mx-kind", title: `Save as ${kind}` }, kind));
  el.append(make("div", { class: "mx-head" }, title, ...kinds, saving, enlarging), facts, key, caption);
  const offerKinds = (on) => kinds.forEach((kind) => (kind.hidden = !on));
  saving.onclick = () => offerKinds(kinds[0].hidden);

  const part = (item) => (typeof item === "string" ? write(make("span"), item) : item);
  const drawKey = () => key.replaceChildren(...keyEntries(model).map((e) => make("li", {}, ...e.map(part))));
  const draws = {
    title: () => (title.innerHTML = model.get("title")),
    caption: () => (caption.innerHTML = model.get("caption")),
    message: () => {
      write(message, model.get("message"));
      for (const box of [message.parentElement, message.closest(".mx-card")]) box?.toggleAttribute("data-blank", !!model.get("message"));
    },
    key: drawKey,
    bar: drawKey,
  };
  for (const [name, draw] of Object.entries(draws)) model.on(`change:${name}`, draw), draw();

  findPlot(model, el, ending.signal).then((plot) => {
    if (ending.signal.aborted) return;
    const card = el.closest(".mx-card");
    plot.element.append(message);
    draws.message();
    let describing;
    for (const name of ["title", "caption", "message", "description", "key"]) {
      model.on(`change:${name}`, () => {
        clearTimeout(describing);
        describing = setTimeout(describe, 200, model, plot); // not at each frame of a drag
      });
    }
    describe(model, plot);
    const refit = watchSize(model, plot, ending.signal);
    watchPointer(model, plot);
    const relabel = (on) => label(enlarging, on ? "Close" : "Enlarge").focus({ preventScroll: true });
    enlarging.onclick = enlarger(card, facts, relabel, ending.signal);
    for (const kind of kinds) {
      kind.onclick = () => (offerKinds(false), save(kind.textContent.toLowerCase(), model, card, plot, refit));
    }
  });
  return () => ending.abort();
}

export default hearing({ render });
