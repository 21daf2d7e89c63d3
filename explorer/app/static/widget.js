/** @file What our widgets share: how they start and stop, and how they send and listen. */

import { report } from "./dom.js";
import { receiveAfterLateLoad } from "./jupyter.js";

/**
 * @typedef {import("@anywidget/types").AnyModel} Model
 * @typedef {(model: Model, el: HTMLElement) => () => void} RenderView It returns how to remove the view.
 */

/**
 * Returns the default export for a widget's module, which loader.js calls once for each widget.
 * @template Shared
 * @param {(model: Model, el: HTMLElement, signal: AbortSignal, shared: Shared) => void} render
 *   Draws one view. The signal is aborted when that view is removed.
 * @param {(model: Model) => Shared} [initialize] Returns what all the widget's views share.
 * @returns {(model: Model) => Promise<RenderView>}
 */
export function defineWidget(render, initialize) {
  return async (model) => {
    const shared = /** @type {Shared} */ (initialize?.(model));
    await receiveAfterLateLoad(model); // first, since a view may ask the kernel for data at once
    return (viewModel, el) => {
      const removal = new AbortController();
      render(viewModel, el, removal.signal, shared);
      return () => removal.abort();
    };
  };
}

/** @type {(model: Model, listeners: Record<string, (message: any, buffers: DataView<ArrayBuffer>[]) => void>, signal: AbortSignal) => void} */
export function listen(model, listeners, signal) {
  for (const [event, listener] of Object.entries(listeners)) {
    model.on(event, listener);
    signal.addEventListener("abort", () => model.off(event, listener));
  }
}

/**
 * Sends a message. That throws if the kernel has gone, which connection.js tells the user.
 * @type {(model: Model, message: object, buffers?: ArrayBuffer[]) => void}
 */
export function send(model, message, buffers) {
  try {
    model.send(message, undefined, buffers);
  } catch (error) {
    report("a message could not be sent to the kernel", error);
  }
}
