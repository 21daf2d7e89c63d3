/** @file All that we use of the internals of bqplot's views. Without them, bqplot only draws later. */

/** @import { Internal } from "./jupyter.js" */
import { pause, report, until } from "./dom.js";
import { hasNewView, viewsOf } from "./jupyter.js";

/** Selectors for the parts of a figure. Text that they miss stays where bqplot put it. */
export const FIGURE = {
  layers: ":scope > svg",
  axes: ".axis",
  names: ".axislabel",
  ticks: ".tick text",
  labels: "text.label",
};

/** @type {(tick: Internal) => number} */
export const tickValue = (tick) => tick.__data__;

/**
 * For new data bqplot restyles a mark, rebuilds a legend that we do not use, and starts a transition
 * that ends a frame or two later. A shortcut changes only the mark's paths or positions, at once.
 * @typedef {object} Shortcut
 * @property {() => boolean} agrees Whether it gives what bqplot has just drawn.
 * @property {() => boolean} suffices Whether nothing else has to change.
 * @property {() => void} move
 */

/** @type {(view: Internal) => Shortcut} */
function lineShortcut(view) {
  const { model } = view;
  const curves = () => view.d3el.selectAll(".curve");
  const path = (/** @type {Internal} */ curve) => view.line(curve.values) + view.path_closure();
  const drawn = () =>
    Array.from(curves().select(".line").nodes(), (/** @type {Element} */ line) => line.getAttribute("d"));
  return {
    agrees: () => `${drawn()}` === `${model.mark_data.map(path)}`,
    suffices: () => !model.get("marker") && curves().size() === model.mark_data.length,
    move: () => curves().data(model.mark_data).select(".line").interrupt("update_line_xy").attr("d", path),
  };
}

/** @type {(view: Internal) => Shortcut} */
function pointShortcut(view) {
  const { model } = view;
  const points = () => view.d3el.selectAll(".object_grp");
  /** @param {Internal} point */
  const place = (point) => ["x", "y"].map((axis) => view.scales[axis].scale(point[axis]) + view.scales[axis].offset);
  const transform = (/** @type {Internal} */ point) => `translate(${place(point)})`;
  return {
    agrees: () => `${view.pixel_coords}` === `${model.mark_data.map(place)}`,
    suffices: () => Object.keys(view.scales).length === 2 && points().size() === model.mark_data.length,
    move: () => points().data(model.mark_data).interrupt("update_position").attr("transform", transform),
  };
}

/** @type {Record<string, ((view: Internal) => Shortcut) | undefined>} */
const SHORTCUTS = { LinesModel: lineShortcut, ScatterModel: pointShortcut };
const withShortcut = new WeakSet();

/** @type {(view: Internal, shortcut: Shortcut) => void} */
function install(view, { agrees, suffices, move }) {
  const { model, parent, draw } = view;
  if (!model.mark_data.length || !agrees()) return;
  view.draw = (/** @type {boolean} */ newData) => {
    try {
      if (!newData || !suffices()) draw.call(view, newData);
      move();
    } catch (error) {
      report("a mark could not be moved at once, so bqplot will draw it", error);
      view.draw = draw;
      view.draw(newData);
    }
  };
  withShortcut.add(view);
  if (parent.update_legend) model.off("data_updated", parent.update_legend, parent);
}

/**
 * Gives a shortcut to each view of a widget, if that is a mark of lines or points.
 * @param {Internal} widget
 */
export async function installShortcuts(widget) {
  const shortcut = SHORTCUTS[widget.get("_model_name")];
  if (!shortcut) return;
  for (const view of await viewsOf(widget)) {
    try {
      if (!withShortcut.has(view)) install(view, shortcut(view));
    } catch (error) {
      report("a mark's view is unfinished or unknown, so bqplot will draw it", error);
    }
  }
}

/**
 * A new line or axis follows its scale before it can be drawn, and throws if the scale changes then.
 * @param {Internal} widget
 */
export const isScaleOfNewView = (widget) => widget.get("_model_name").endsWith("ScaleModel") && hasNewView(widget);

/**
 * Waits for the figure in `element` to be drawn. Returns its view, if that can be found.
 * @type {(figure: Internal, element: HTMLElement, signal: AbortSignal) => Promise<Internal>}
 */
export async function drawnView(figure, element, signal) {
  const view = (await viewsOf(figure)).find(({ el }) => el === element);
  await until(() => view?.rendered !== false || signal.aborted);
  if (!view?.rendered) await pause(1000); // bqplot misses a margin that changes while it draws
  // Its views are no longer new, so the first drag need not wait for them in the middle of a frame.
  for (const axis of figure?.get("axes") ?? []) hasNewView(axis.get("scale"));
  return view;
}

/**
 * Left alone, bqplot waits 0.3 s after a change of size or margins, and longer while out of view.
 * @type {(view: Internal, marginsChanged: boolean) => void}
 */
export function layOutNow(view, marginsChanged) {
  try {
    const { width, height } = view.el.getBoundingClientRect();
    if (!marginsChanged && view.width === width && view.height === height) return;
    Object.assign(view, { visible: true, should_relayout: true }).relayoutImpl();
  } catch (error) {
    report("a resized figure will be redrawn late", error);
  }
}

/**
 * Whether bqplot has given the figure's plotting area this size.
 * @type {(element: HTMLElement, size: DOMRect) => boolean}
 */
export function isLaidOut(element, { width, height }) {
  const area = element.querySelector(".plotarea_background")?.getBoundingClientRect();
  return !!area && Math.abs(area.width - width) + Math.abs(area.height - height) < 2;
}
