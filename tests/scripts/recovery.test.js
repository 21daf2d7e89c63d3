import assert from "node:assert/strict";
import { test } from "node:test";
import { Recovery, TICK } from "../../explorer/serve/share/voila/templates/majda/recovery.js";
import { nextForDashboard, nextForNotebook } from "../../explorer/serve/share/voila/templates/majda/recovery_states.js";

const USUAL = { connection: null, kernel: null, seconds: 0, canReconnect: true, shown: false, mayReload: true };
const TRANSITIONS = [
  ["loading", { seconds: 29.5, kernel: "alive" }, "loading"],
  ["loading", { seconds: 30 }, "stalled"],
  ["loading", { connection: "silent" }, "loading"],
  ["loading", { connection: "behind" }, "lost"],
  ["loading", { shown: true }, "live"],
  ["loading", { kernel: "gone" }, "reloading"],
  ["loading", { kernel: "gone", mayReload: false }, "failed"],
  ["loading", { kernel: "forbidden" }, "forbidden"],
  ["stalled", { seconds: 0 }, "stalled"],
  ["stalled", { seconds: 999 }, "stalled"], // a reload would show the browser's error page
  ["stalled", { kernel: "alive" }, "reloading"],
  ["stalled", { shown: true }, "live"],
  ["live", { connection: "open" }, "live"],
  ["live", { connection: "silent" }, "lost"],
  ["lost", { connection: "behind", seconds: 999 }, "lost"],
  ["lost", { connection: "behind", kernel: "alive" }, "reconnecting"],
  ["lost", { connection: "behind", kernel: "alive", canReconnect: false }, "reloading"],
  ["lost", { connection: "behind", kernel: "gone" }, "reloading"],
  ["lost", { connection: "behind", kernel: "gone", hidden: true }, "lost"],
  ["lost", { connection: "silent", kernel: "busy" }, "busy"],
  ["busy", { connection: "silent", kernel: "busy", seconds: 999 }, "busy"],
  ["busy", { connection: "open", kernel: "busy" }, "live"],
  ["reconnecting", { connection: "silent", kernel: "alive", seconds: 29.5 }, "reconnecting"],
  ["reconnecting", { connection: "silent", kernel: "alive", seconds: 30 }, "reloading"],
  ["reconnecting", { connection: "behind" }, "lost"],
  ["leaving", { connection: "ended", kernel: "gone", shown: true }, "leaving"],
  ["leaving", { connection: "ended", shown: true, seconds: 30 }, "lost"],
  ["failed", { kernel: "gone", seconds: 999 }, "failed"],
];

test("each state of a dashboard leads where it should", () => {
  for (const [state, facts, next] of TRANSITIONS) {
    assert.equal(nextForDashboard(state, { ...USUAL, ...facts }), next, JSON.stringify([state, facts]));
  }
});

test("a notebook's output is a saved picture only if it never had a kernel", () => {
  assert.equal(nextForNotebook("loading", "ended"), "picture");
  assert.equal(nextForNotebook("picture", "ended"), "picture");
  assert.equal(nextForNotebook("live", "ended"), "ended");
  assert.equal(nextForNotebook("live", "behind"), "lost");
  assert.equal(nextForNotebook("lost", "open"), "live");
});

/** Starts the machine on a stand-in for the page, whose clock and server the test controls. */
function startMachine(t, { isFirstLoad = true } = {}) {
  const page = { reloads: 0, attempts: [], seconds: 0, isShown: false, status: "open" };
  page.reply = () => Response.json({ execution_state: "idle" });
  const settings = { nextSibling: {}, textContent: '{"baseUrl": "/", "kernelId": "k"}' };
  Object.assign(globalThis, {
    addEventListener: () => undefined,
    location: { reload: () => page.reloads++ },
    document: {
      body: { dataset: {} },
      cookie: "",
      readyState: "complete",
      getElementById: () => settings,
      querySelector: (selector) =>
        page.isShown && selector.startsWith(".mx-root") ? { querySelector: () => ({}) } : null,
    },
  });
  const timer = t.mock.method(globalThis, "setInterval", () => 0);
  t.mock.method(globalThis, "fetch", async () => page.reply());
  t.mock.method(performance, "now", () => 1000 * page.seconds);
  t.mock.method(console, "warn", () => undefined);
  const recovery = new Recovery({ isDashboard: true, isFirstLoad });
  const [tick] = timer.mock.calls[0].arguments;
  recovery.connection = {
    canReconnect: true,
    status: () => page.status,
    reconnect: () => page.attempts.push(page.seconds),
  };
  async function run(seconds) {
    for (const end = page.seconds + seconds; page.seconds < end; ) {
      page.seconds += TICK;
      tick();
      await new Promise(setImmediate);
    }
  }
  return { page, recovery, run };
}

const offline = () => Promise.reject(new TypeError("Failed to fetch"));
const gone = () => Response.json({}, { status: 404 });

test("a slow load is left alone for as long as it makes progress", async (t) => {
  const { page, recovery, run } = startMachine(t);
  for (let files = 0; files < 5; files++) {
    await run(25);
    recovery.progress();
  }
  assert.deepEqual([recovery.state, page.reloads], ["loading", 0]);
  await run(31);
  assert.deepEqual([recovery.state, page.reloads], ["reloading", 1]);
});

test("a page never reloads while its server is out of reach", async (t) => {
  const { page, recovery, run } = startMachine(t);
  const errors = t.mock.method(console, "error");
  page.isShown = true;
  await run(1);
  page.status = "behind";
  for (const reply of [offline, () => new Response("<h1>Bad gateway</h1>", { status: 502 })]) {
    page.reply = reply;
    await run(100);
    assert.deepEqual([recovery.state, page.reloads, page.attempts], ["lost", 0, []]);
  }
  assert.equal(errors.mock.callCount(), 0);
  page.reply = gone;
  await run(1);
  assert.equal(page.reloads, 1);
});

test("attempts to reconnect get longer, and end in one reload", async (t) => {
  const { page, run } = startMachine(t);
  page.isShown = true;
  await run(1);
  page.status = "silent";
  await run(40);
  assert.deepEqual(
    page.attempts.map((at) => at - page.attempts[0]),
    [0, 4, 12, 28],
  );
  assert.equal(page.reloads, 1);
});

test("a kernel that dies again on the second load starts no loop", async (t) => {
  const { page, recovery, run } = startMachine(t, { isFirstLoad: false });
  page.reply = gone;
  await run(100);
  assert.deepEqual([recovery.state, page.reloads], ["failed", 0]);
});
