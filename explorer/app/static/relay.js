// The browser's half of relay.py: hands each update of a batch to its widget.

const hastened = new WeakSet();

// For new data bqplot restyles a line, rebuilds a legend that we do not use, and starts a
// transition that ends a frame or two later. Mostly the path alone has to change.
function hasten(view) {
  const { model, parent, draw } = view;
  const curves = () => view.d3el.selectAll(".curve");
  const trace = () =>
    curves().data(model.mark_data).select(".line").interrupt("update_line_xy")
      .attr("d", (d) => view.line(d.values) + view.path_closure());
  view.draw = (newData) => {
    if (!newData || model.get("marker") || curves().size() !== model.mark_data.length) draw.call(view, newData);
    trace();
  };
  model.off("data_updated", parent.update_legend, parent);
  hastened.add(view);
}

async function hastenLines(mark) {
  if (mark.get("_model_name") !== "LinesModel") return;
  for (const view of await Promise.all(Object.values(mark.views ?? {}))) {
    if (view.line && !hastened.has(view)) hasten(view);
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
      await hastenLines(widget);
      work.push(widget._handle_comm_msg(message));
    }
    await Promise.all(work);
  }

  model.on("msg:custom", (message, buffers) => {
    if (message.type !== "batch") return;
    queue = queue.then(() => apply(message.updates, [...buffers])).catch(console.error);
  });
}
