// All that we use of the internals of anywidget, of ipywidgets' models and of Jupyter's client.
// Any of it may be missing, so each function says what it does then.

// anywidget means to narrow the manager, and some hosts have an older one.
function managerOf(model) {
  try {
    return model.widget_manager ?? {};
  } catch {
    return {};
  }
}

// Another widget's model, or null.
async function modelOf(model, id) {
  try {
    return (await managerOf(model).get_model(id)) ?? null;
  } catch {
    return null;
  }
}

// A model's views, or none.
async function viewsOf(widget) {
  const views = await Promise.allSettled(Object.values(widget?.views ?? {}));
  return views.map(({ value }) => value).filter(Boolean);
}

// Changes a model in this browser only, and returns whether it had to. It throws if it cannot.
function setLocally(widget, name, value) {
  const holds = () => JSON.stringify(widget.get(name)) === JSON.stringify(value);
  if (holds()) return false;
  widget.set_state({ [name]: value });
  if (!holds()) throw new Error(`${name} could not be set`);
  return true;
}

// Hands updates to their widgets, as if each had come alone. It throws if it cannot.
async function deliver(model, updates, buffers, prepare) {
  const manager = managerOf(model);
  const work = [];
  for (const { id, data } of updates) {
    const own = buffers.splice(0, data.buffer_paths.length);
    if (!manager.has_model(id)) continue; // closed since
    const widget = await manager.get_model(id);
    await prepare?.(widget);
    const handled = widget._handle_comm_msg({ content: { data }, buffers: own, parent_header: {} });
    work.push(handled.catch((error) => {
      if (!error?.message?.includes("Failed to initialize model")) throw error; // hearing.js mends that
    }));
  }
  await Promise.all(work);
}

// Tries `deliver` on the model itself, with a buffer, since a change in ipywidgets may be silent.
async function canDeliver(model, id) {
  const mark = Math.random();
  const data = { method: "update", state: { probe: { mark } }, buffer_paths: [["probe", "bytes"]] };
  try {
    await deliver(model, [{ id, data }], [new DataView(new ArrayBuffer(3))]);
    return model.get("probe").mark === mark && model.get("probe").bytes.byteLength === 3;
  } catch {
    return false;
  }
}

// The page's connection to the kernel, or null.
function kernelOf(model) {
  const { kernel } = managerOf(model);
  return kernel?.connectionStatusChanged?.connect && kernel.statusChanged?.connect ? kernel : null;
}

// The signal that the manager has fetched every widget's state anew, if it has one.
const restoredSignal = (model) => managerOf(model).restored;

// A widget sends nothing more until its last change is acknowledged, which a lost one never is.
// Returns whether the widgets could be freed. If not, only a reload is sure to.
function resendChanges(model) {
  try {
    for (const widget of managerOf(model)._modelsSync.values()) {
      if (typeof widget._pending_msgs !== "number") return false;
      if (!widget._pending_msgs) continue;
      const keys = [...widget._expectedEchoMsgIds.keys(), ...Object.keys(widget._msg_buffer ?? {})];
      Object.assign(widget, { _pending_msgs: 0, _msg_buffer: null });
      widget.sync("patch", widget, { attrs: widget.pick(keys) });
    }
    return true;
  } catch {
    return false;
  }
}

// Without these four, a connection only takes longer to heal.

// Jupyter would hold messages back for 3 s after reconnecting.
const sendPending = (kernel) => kernel._sendPending?.();

// Jupyter's own attempt, if it fails, sets a timer that breaks a good connection 10 to 30 s later.
const cancelRetry = (kernel) => clearTimeout(kernel._reconnectTimeout);

// A fetch of the widgets' state that was cut off never ends.
const abandonRestore = (model) => Reflect.set(managerOf(model), "_kernelRestoreInProgress", false);

const unsentBytes = (kernel) => kernel?._ws?.bufferedAmount ?? 0;
