// The browser's half of relay.py: hands each update of a batch to its widget.

// bqplot redraws a line through a transition, which starts a frame or two later.
async function drawNow(mark) {
  if (mark.get("_model_name") !== "LinesModel" || mark.get("close_path")) return;
  for (const view of await Promise.all(Object.values(mark.views ?? {}))) {
    if (view.line) view.d3el.selectAll(".curve").select(".line").attr("d", (d) => view.line(d.values));
  }
}

function unpackBatches({ model }) {
  const manager = model.widget_manager;
  let queue = Promise.resolve();

  async function apply(updates, buffers) {
    const work = [];
    for (const { id, data } of updates) {
      const own = buffers.splice(0, data.buffer_paths.length);
      if (!manager.has_model(id)) continue; // closed since
      const widget = await manager.get_model(id);
      const message = { content: { data }, buffers: own, parent_header: {} };
      work.push(widget._handle_comm_msg(message).then(() => drawNow(widget)));
    }
    await Promise.all(work);
  }

  model.on("msg:custom", (message, buffers) => {
    if (message.type !== "batch") return;
    queue = queue.then(() => apply(message.updates, [...buffers])).catch(console.error);
  });
}
