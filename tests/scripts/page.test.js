import assert from "node:assert/strict";
import { test } from "node:test";
import { splitBuffer, unpackBatches } from "../../explorer/app/static/batches.js";
import { shapeOf } from "../../explorer/app/static/page.js";
import { applyChanges } from "../../explorer/app/static/session.js";
import { readStorage, writeStorage } from "../../explorer/app/static/storage.js";

test("each part of a batch's buffer fills a buffer of its own", () => {
  const parts = splitBuffer(new DataView(Uint8Array.of(9, 1, 2, 3).buffer, 1), [2, 0, 1]);
  assert.deepEqual(
    parts.map(({ buffer }) => [...new Uint8Array(buffer)]),
    [[1, 2], [], [3]],
  );
});

test("a batch changes a scale only when the line that is being made for it is drawn", async () => {
  let [receive, drawn] = [null, false];
  const scaleView = new Promise((made) => setTimeout(made, 20));
  scaleView.then(async () => {
    for (let microtask = 0; microtask < 50; microtask++) await null;
    drawn = true;
  });
  const drawnAtChange = new Promise((changed) => {
    // As in ipywidgets, an update is applied as soon as the model's own views are made.
    const _handle_comm_msg = () => scaleView.then(() => changed(drawn));
    const scale = { get: () => "LinearScaleModel", views: { id: scaleView }, _handle_comm_msg };
    const widget_manager = { has_model: () => true, get_model: async () => scale };
    unpackBatches({ widget_manager, on: (_, listener) => (receive = listener) });
  });
  const updates = [{ id: "scale", data: { buffer_paths: [] } }];
  receive({ type: "batch", updates, sizes: [] }, [new DataView(new ArrayBuffer(0))]);
  assert.equal(await drawnAtChange, true);
});

test("a laptop is wide, a phone narrow, and a phone on its side flat", () => {
  const shapes = [
    [1366, 768],
    [390, 844],
    [844, 390],
    [820, 1180],
  ].map(([w, h]) => shapeOf(w / 14, h / 14));
  assert.deepEqual(shapes, ["wide", "narrow", "flat", "narrow"]);
});

const [A, B, C] = ["q=0.1", "q=0.2", "q=0.3"].map((query) => [query, ""]);
const change = (trail, more) => ({ version: 1, cursor: 1, splices: { trail, replaced: [0, 0, []] }, ...more });

test("the stored trail follows the kernel's splices", () => {
  const old = { version: 1, cursor: 1, trail: [A, B], replaced: [C] };
  assert.deepEqual(applyChanges(old, change([1, 1, [C, B]])), { ...old, trail: [A, C, B] });
  assert.deepEqual(applyChanges(old, change([0, 0, [B, C]], { full: true })), { ...old, trail: [B, C], replaced: [] });
});

test("a note that is being typed is kept until the kernel has it, or its point is left", () => {
  const old = { version: 1, cursor: 1, trail: [A, B], replaced: [], draft: { index: 1, note: "Look" } };
  assert.equal(applyChanges(old, change([0, 1, [C]])).draft.note, "Look");
  assert.equal(applyChanges(old, change([1, 1, [[B[0], "Look"]]])).draft, undefined);
  assert.equal(applyChanges(old, change([0, 0, []], { cursor: 0 })).draft, undefined);
  assert.equal(applyChanges(old, change([0, 2, [C, C]], { is_new_trail: true })).draft, undefined);
});

test("storage that is switched off is reported once, and raises nothing", (t) => {
  const warn = t.mock.method(console, "warn", () => undefined);
  globalThis.window = {
    get localStorage() {
      throw new Error("SecurityError");
    },
  };
  assert.deepEqual([readStorage("localStorage", "a"), readStorage("localStorage", "b")], [null, null]);
  assert.equal(writeStorage("localStorage", "a", "text"), false);
  assert.equal(warn.mock.callCount(), 2);
});
