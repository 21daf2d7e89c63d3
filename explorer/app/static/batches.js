/** @file Unpacks a batch: one message from the kernel that holds all the widgets' updates for a frame. */

/** @import { Model } from "./widget.js" */
import { installShortcuts, isScaleOfNewView } from "./bqplot.js";
import { report } from "./dom.js";
import { canDeliver, deliver } from "./jupyter.js";

/**
 * Each part is a copy, since a widget assumes that its array fills the whole buffer.
 * @type {(view: DataView, sizes: number[]) => DataView[]}
 */
export function splitBuffer({ buffer, byteOffset }, sizes) {
  let end = byteOffset;
  return sizes.map((size) => {
    end += size;
    return new DataView(buffer.slice(end - size, end));
  });
}

/**
 * Applies each batch that arrives, in order. Returns a function that says whether this browser can.
 * @type {(model: Model) => () => Promise<boolean>}
 */
export function unpackBatches(model) {
  /** @type {Promise<boolean> | undefined} */
  let trial;
  let failed = false;
  let queue = Promise.resolve();

  model.on("msg:custom", (message, buffers) => {
    if (message.type !== "batch") return;
    queue = queue.then(async () => {
      if (failed) return;
      try {
        await deliver(
          model,
          message.updates,
          splitBuffer(buffers[0], message.sizes),
          installShortcuts,
          isScaleOfNewView,
        );
      } catch (error) {
        report("a batch failed, so updates will now come singly", error);
        failed = true;
        model.set("busy", true); // the plots are dimmed until the kernel has sent everything again
        model.save_changes();
        model.send({ type: "unbatch" });
      }
    });
  });
  return async () => {
    trial ??= canDeliver(model); // not earlier: the manager knows the model only once it is initialised
    return (await trial) && !failed;
  };
}
