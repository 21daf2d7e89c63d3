// The browser's half of relay.py: hands each update of a batch to its widget.

// Each part is a copy, since a widget takes its array to fill the whole of its buffer.
function split({ buffer, byteOffset }, sizes) {
  let start = byteOffset;
  return sizes.map((size) => new DataView(buffer.slice(start, (start += size))));
}

// Returns a function that says whether this browser can unpack batches.
function unpackBatches(model) {
  let able; // found at the first question, since the manager has no model until it is initialised
  let failed = false;
  let queue = Promise.resolve();

  // The plots are dimmed until the kernel has sent everything again, singly.
  function giveUp(error) {
    console.warn("Updates will now come singly:", error);
    failed = true;
    model.set("busy", true);
    model.save_changes();
    model.send({ type: "unbatch" });
  }

  model.on("msg:custom", (message, buffers) => {
    if (message.type !== "batch") return;
    const apply = () => failed || deliver(model, message.updates, split(buffers[0], message.sizes), hastenMark);
    queue = queue.then(apply).catch(giveUp);
  });
  return async () => (await (able ??= canDeliver(model, model.get("own_id")))) && !failed;
}
