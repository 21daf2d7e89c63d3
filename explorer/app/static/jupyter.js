/**
 * @file All that we use of the internals of anywidget, of ipywidgets' models and of Jupyter's client.
 * Any of it may be missing, so each function says what it does then.
 */

/** @import { Model } from "./widget.js" */
import { pause, report } from "./dom.js";

/**
 * @typedef {any} Internal An object of another library, whose members may change.
 * @typedef {{ id: string, data: { method: string, state: object, buffer_paths: unknown[] } }} Update
 */

/**
 * The widget manager, or an empty object. anywidget plans to remove it.
 * @type {(model: Model) => Internal}
 */
function managerOf(model) {
  try {
    return model.widget_manager ?? {};
  } catch (error) {
    report("the widget manager is out of reach", error);
    return {};
  }
}

/**
 * The ipywidgets model with this id, or null.
 * @type {(model: Model, id: string) => Promise<Internal>}
 */
export async function modelOf(model, id) {
  try {
    return (await managerOf(model).get_model(id)) ?? null;
  } catch (error) {
    report("a widget's model is out of reach", error);
    return null;
  }
}

/**
 * A model's views, or none.
 * @type {(widget: Internal) => Promise<Internal[]>}
 */
export async function viewsOf(widget) {
  const views = await Promise.allSettled(Object.values(widget?.views ?? {}));
  return views.flatMap((view) => (view.status === "fulfilled" && view.value) || []);
}

const knownViews = new WeakSet();

/**
 * Whether a view of this model has been begun since the last call.
 * @param {Internal} widget
 */
export function hasNewView(widget) {
  const added = Object.values(widget.views ?? {}).filter((view) => !knownViews.has(view));
  for (const view of added) knownViews.add(view);
  return added.length > 0;
}

/** @param {Error | undefined} error */
const isLateLoad = (error) => error?.message?.includes("Failed to initialize model");

/**
 * anywidget gives a module 2 s to load. After that its model drops every message for good, though
 * the module still loads. This gives such a model the message handler of an ordinary widget.
 * @param {Model} model
 */
export async function receiveAfterLateLoad(model) {
  try {
    const widget = await managerOf(model).get_model(model.get("own_id"));
    const [probe] = await Promise.allSettled([widget._handle_comm_msg({ content: { data: {} } })]);
    if (probe.status === "fulfilled") return;
    widget._handle_comm_msg = Object.getPrototypeOf(Object.getPrototypeOf(widget))._handle_comm_msg;
    widget.comm.on_msg((/** @type {unknown} */ message) => widget._handle_comm_msg(message));
    widget.comm.send({ method: "request_state" }, {}); // for the updates that it dropped
  } catch (error) {
    report("a widget that loads late will get no messages", error);
  }
}

/**
 * Changes a model in this browser only, and returns whether it differed. It throws if it cannot.
 * @type {(widget: Internal, name: string, value: unknown) => boolean}
 */
export function setLocally(widget, name, value) {
  const holds = () => JSON.stringify(widget.get(name)) === JSON.stringify(value);
  if (holds()) return false;
  widget.set_state({ [name]: value });
  if (!holds()) throw new Error(`${name} could not be set`);
  return true;
}

/**
 * Applies updates to their widgets, as if each had come alone. It throws if it cannot.
 * @param {Model} model
 * @param {Update[]} updates
 * @param {DataView[]} buffers Those of all the updates, in order.
 * @param {(widget: Internal) => Promise<void>} [prepare] Is awaited before each update.
 * @param {(widget: Internal) => boolean} [mustWait] Whether the widget's views must first be finished.
 */
export async function deliver(model, updates, buffers, prepare, mustWait) {
  const manager = managerOf(model);
  const work = [];
  for (const { id, data } of updates) {
    const own = buffers.splice(0, data.buffer_paths.length);
    if (!manager.has_model(id)) continue; // it has been closed since
    const widget = await manager.get_model(id);
    await prepare?.(widget);
    while (mustWait?.(widget)) {
      await viewsOf(widget);
      await pause(0); // their parents finish a few microtasks later
    }
    /** @type {Promise<void>} */
    const handled = widget._handle_comm_msg({ content: { data }, buffers: own, parent_header: {} });
    work.push(handled.catch((error) => isLateLoad(error) || Promise.reject(error)));
  }
  await Promise.all(work);
}

/**
 * Tries `deliver` on the model itself, with a buffer, since a change in ipywidgets may raise no error.
 * @param {Model} model
 */
export async function canDeliver(model) {
  const mark = Math.random();
  const data = { method: "update", state: { probe: { mark } }, buffer_paths: [["probe", "bytes"]] };
  try {
    await deliver(model, [{ id: model.get("own_id"), data }], [new DataView(new ArrayBuffer(3))]);
    return model.get("probe").mark === mark && model.get("probe").bytes.byteLength === 3;
  } catch (error) {
    report("updates will not come in batches", error);
    return false;
  }
}

/**
 * Jupyter's connection to the kernel, or null.
 * @type {(model: Model) => Internal}
 */
export function kernelOf(model) {
  const { kernel } = managerOf(model);
  return kernel?.connectionStatusChanged?.connect && kernel.statusChanged?.connect ? kernel : null;
}

/**
 * The signal that the manager has fetched every widget's state again, if it has one.
 * @param {Model} model
 */
export const restoredSignal = (model) => managerOf(model).restored;

/**
 * A widget sends nothing more until its last change is acknowledged, which a lost one never is.
 * This sends such changes again, and returns whether it could. If not, the page needs a reload.
 * @param {Model} model
 */
export function resendChanges(model) {
  try {
    for (const widget of managerOf(model)._modelsSync.values()) {
      if (typeof widget._pending_msgs !== "number") return false;
      if (!widget._pending_msgs) continue;
      const keys = [...widget._expectedEchoMsgIds.keys(), ...Object.keys(widget._msg_buffer ?? {})];
      Object.assign(widget, { _pending_msgs: 0, _msg_buffer: null });
      widget.sync("patch", widget, { attrs: widget.pick(keys) });
    }
    return true;
  } catch (error) {
    report("changes that were lost cannot be sent again", error);
    return false;
  }
}

// Without the last four, reconnecting only takes longer.

/**
 * Jupyter would hold messages back for 3 s after reconnecting.
 * @param {Internal} kernel
 */
export const sendPending = (kernel) => kernel._sendPending?.();

/**
 * Jupyter's own attempt, if it fails, sets a timer that breaks a good connection 10 to 30 s later.
 * @param {Internal} kernel
 */
export const cancelRetry = (kernel) => clearTimeout(kernel._reconnectTimeout);

/**
 * A fetch of the widgets' state that was cut off never ends, and blocks the next.
 * @param {Model} model
 */
export const abandonRestore = (model) => Reflect.set(managerOf(model), "_kernelRestoreInProgress", false);

/** @type {(kernel: Internal) => number} */
export const unsentBytes = (kernel) => kernel?._ws?.bufferedAmount ?? 0;
