// All that we use of the internals of bqplot's views. Without them, bqplot draws in its own time.

const hastened = new WeakSet();

// For new data bqplot restyles a line, rebuilds a legend that we do not use, and starts a
// transition that ends a frame or two later. Mostly the path alone has to change.
function hasten(view) {
  const { model, parent, draw } = view;
  const curves = () => view.d3el.selectAll(".curve");
  const path = (curve) => view.line(curve.values) + view.path_closure();

  // Our way is taken only once it has given the very paths that bqplot drew.
  const drawn = curves().select(".line").nodes().map((line) => line.getAttribute("d"));
  if (!drawn.length || `${drawn}` !== `${model.mark_data.map(path)}`) return;

  view.draw = (newData) => {
    try {
      if (!newData || model.get("marker") || curves().size() !== model.mark_data.length) draw.call(view, newData);
      curves().data(model.mark_data).select(".line").interrupt("update_line_xy").attr("d", path);
    } catch {
      view.draw = draw;
      view.draw(newData);
    }
  };
  hastened.add(view);
  if (parent.update_legend) model.off("data_updated", parent.update_legend, parent);
}

async function hastenLines(mark) {
  if (mark.get("_model_name") !== "LinesModel") return;
  for (const view of await viewsOf(mark)) {
    try {
      if (!hastened.has(view)) hasten(view);
    } catch {} // not drawn yet, or not the view that we know
  }
}

const pause = (ms) => new Promise((done) => setTimeout(done, ms));

// Waits for the figure in `element` to be drawn. Returns its view, if that can be found.
async function drawnView(figure, element, signal) {
  const view = (await viewsOf(figure)).find(({ el }) => el === element);
  while (view?.rendered === false && !signal.aborted) await pause(30);
  if (!view?.rendered) await pause(1000); // bqplot misses a margin that changes while it draws
  return view;
}

// Left alone, bqplot waits 0.3 s after a change of size or margins, and longer while out of view.
function layOutNow(view, moved) {
  try {
    const { width, height } = view.el.getBoundingClientRect();
    if (!moved && view.width === width && view.height === height) return;
    Object.assign(view, { visible: true, should_relayout: true }).relayoutImpl();
  } catch {}
}

// Waits, for a few seconds at most, until bqplot has given its plotting area this size.
async function laidOut(element, { width, height }) {
  for (let tries = 0; tries < 100; tries++) {
    const area = element.querySelector(".plotarea_background")?.getBoundingClientRect();
    if (area && Math.abs(area.width - width) + Math.abs(area.height - height) < 2) return;
    await pause(30);
  }
}

// What a figure is made of in the page. Text that these miss stays where bqplot put it.
const FIGURE = { layers: ":scope > svg", axes: ".axis", names: ".axislabel", ticks: ".tick text", labels: "text.label" };
const tickValue = (tick) => tick.__data__;
