// All that we use of the internals of bqplot's views. Without them, bqplot draws in its own time.

const hastened = new WeakSet();

// For new data bqplot restyles a mark, rebuilds a legend that we do not use, and starts a
// transition that ends a frame or two later. Mostly a path or a place alone has to change.
// Each of these returns such a quick redraw, but only if it would give just what bqplot drew.
function quickLines(view) {
  const { model, d3el } = view;
  const path = (curve) => view.line(curve.values) + view.path_closure();
  const drawn = d3el.selectAll(".curve").select(".line").nodes().map((line) => line.getAttribute("d"));
  if (!drawn.length || `${drawn}` !== `${model.mark_data.map(path)}`) return null;
  return (drawSlowly) => {
    if (model.get("marker") || d3el.selectAll(".curve").size() !== model.mark_data.length) drawSlowly();
    d3el.selectAll(".curve").data(model.mark_data).select(".line").interrupt("update_line_xy").attr("d", path);
  };
}

function quickPoints(view) {
  const { model, d3el, scales } = view;
  const place = (point) => ["x", "y"].map((axis) => scales[axis].scale(point[axis]) + scales[axis].offset);
  const points = () => d3el.selectAll(".object_grp");
  const plain = Object.keys(scales).length === 2; // no colours or sizes from the data
  if (!plain || !points().size() || `${view.pixel_coords}` !== `${model.mark_data.map(place)}`) return null;
  return (drawSlowly) => {
    if (points().size() !== model.mark_data.length) return drawSlowly();
    points().data(model.mark_data).interrupt("update_position").attr("transform", (point) => `translate(${place(point)})`);
  };
}

const QUICK = { LinesModel: quickLines, ScatterModel: quickPoints };

function hasten(view, drawQuickly) {
  const { model, parent, draw } = view;
  view.draw = (newData) => {
    if (!newData) draw.call(view, newData);
    try {
      drawQuickly(() => newData && draw.call(view, newData));
    } catch {
      view.draw = draw;
      view.draw(newData);
    }
  };
  hastened.add(view);
  if (parent.update_legend) model.off("data_updated", parent.update_legend, parent);
}

async function hastenMark(mark) {
  const quick = QUICK[mark.get("_model_name")];
  for (const view of quick ? await viewsOf(mark) : []) {
    try {
      const drawQuickly = hastened.has(view) ? null : quick(view);
      if (drawQuickly) hasten(view, drawQuickly);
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
