// anywidget gives a module 2 s to load. After that its model drops every message for good, though
// the module loads all the same. So each of our modules, once loaded, has its model take messages
// as any other widget's does. This uses internals; without them the model stays as it is.

async function keepHearing(model) {
  try {
    const widget = await model.widget_manager.get_model(model.get("own_id"));
    const deaf = await widget._handle_comm_msg({ content: { data: {} } }).then(() => false, () => true);
    if (!deaf) return;
    widget._handle_comm_msg = Object.getPrototypeOf(Object.getPrototypeOf(widget))._handle_comm_msg;
    widget.comm.on_msg((message) => widget._handle_comm_msg(message));
    widget.comm.send({ method: "request_state" }, {}); // for the updates that it dropped
  } catch (error) {
    console.debug("A widget that loaded late would stay deaf:", error);
  }
}

// Returns the module's widget. Its views wait until it can hear, since they ask the kernel at once.
function hearing({ initialize, render }) {
  let hears;
  return {
    initialize(context) {
      initialize?.(context);
      hears = keepHearing(context.model);
    },
    render: (context) => hears.then(() => render(context)),
  };
}
