/** @file The browser's half of FilePicker: a button that opens a file, and sends it unless it is too large. */

import { create } from "./dom.js";
import { defineWidget, send } from "./widget.js";

export default defineWidget((model, el) => {
  const input = create("input", { type: "file", hidden: true });
  const className = "jupyter-widgets jupyter-button widget-button";
  el.append(create("button", { className, onclick: () => input.click() }, model.get("label")), input);
  input.onchange = async () => {
    const file = input.files?.[0];
    if (!file) return;
    const buffers = file.size <= model.get("limit") ? [await file.arrayBuffer()] : [];
    send(model, { name: file.name, size: file.size }, buffers);
    input.value = ""; // so that the same file can be opened again
  };
});
