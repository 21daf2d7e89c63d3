// All that we use of the internals of bqplot's views. Without them, bqplot draws in its own time.

const hastened = new WeakSet();

// For new data bqplot restyles a mark, rebuilds a legend that we do not use, and starts a
// transition that ends a frame or two later. Mostly a path or a place alone has to change.
// `move` does that, `suffices` says whether it is enough, and `agrees` tries it against bqplot.
function lineShortcut(view) {
  const { model } = view;
  const curves = () => view.d3el.selectAll(".curve");
  const path = (curve) => view.line(curve.values) + view.path_closure();
  const drawn = () => curves().select(".line").nodes().map((line) => line.getAttribute("d"));
  return {
    agrees: () => `${drawn()}` === `${model.mark_data.map(path)}`,
    suffices: () => !model.get("marker") && curves().size() === model.mark_data.length,
    move: () => curves().data(model.mark_data).select(".line").interrupt("update_line_xy").attr("d", path),
  };
}

function pointShortcut(view) {
  const { model } = view;
  const points = () => view.d3el.selectAll(".object_grp");
  const place = (point) => ["x", "y"].map((axis) => view.scales[axis].scale(point[axis]) + view.scales[axis].offset);
  return {
    agrees: () => `${view.pixel_coords}` === `${model.mark_data.map(place)}`,
    suffices: () => Object.keys(view.scales).length === 2 && points().size() === model.mark_data.length,
    move: () => points().data(model.mark_data).interrupt("update_position").attr("transform", (point) => `translate(${place(point)})`),
  };
}

const SHORTCUTS = { LinesModel: lineShortcut, ScatterModel: pointShortcut };

function hasten(view, { agrees, suffices, move }) {
  const { model, parent, draw } = view;
  if (!model.mark_data.length || !agrees()) return;
  view.draw = (newData) => {
    try {
      if (!newData || !suffices()) draw.call(view, newData);
      move();
    } catch {
      view.draw = draw;
      view.draw(newData);
    }
  };
  hastened.add(view);
  if (parent.update_legend) model.off("data_updated", parent.update_legend, parent);
}

async function hastenMark(mark) {
  const shortcut = SHORTCUTS[mark.get("_model_name")];
  if (!shortcut) return;
  for (const view of await viewsOf(mark)) {
    try {
      if (!hastened.has(view)) hasten(view, shortcut(view));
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
