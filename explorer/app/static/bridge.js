/** @file The browser's half of bridge.py: an invisible widget that connects the whole page to the kernel. */

/** @import { Model } from "./widget.js" */
import { Recovery } from "../../serve/share/voila/templates/majda/recovery.js";
import { createAnnouncer } from "./access.js";
import { unpackBatches } from "./batches.js";
import { watchConnection } from "./connection.js";
import { create, download, randomId, report, targetOf } from "./dom.js";
import { reveal, setUpPage } from "./page.js";
import { mirrorSession } from "./session.js";
import { readStorage, writeStorage } from "./storage.js";
import { defineWidget, listen, send } from "./widget.js";

/** The key under which the browser remembers whether More is open. */
const MORE = "majda-explorer.more";

/** @param {string} text */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch (error) {
    report("the clipboard API is missing or forbidden, as it is without TLS", error);
    const area = document.body.appendChild(create("textarea", { value: text }));
    area.select();
    const copied = document.execCommand("copy");
    area.remove();
    if (!copied) window.prompt("Copy this:", text);
  }
}

/** @type {(model: Model, root: HTMLElement, signal: AbortSignal, canUnpack: () => Promise<boolean>) => void} */
function attach(model, root, signal, canUnpack) {
  const isDashboard = "voila" in document.body.dataset && root.matches(".mx-dashboard");
  const view = randomId();
  let isDragging = false;

  /** @param {boolean} down Whether the pointer is down on a slider. */
  function setDragging(down) {
    if (down !== isDragging) send(model, { type: "hold", down });
    isDragging = down;
  }

  /**
   * Tells the kernel that this view exists, so that it sends all that the view may have missed.
   * @param {number} [drops] How often the connection has dropped. The kernel repeats it when it is done.
   */
  async function sendReady(drops) {
    const batches = await canUnpack();
    if (signal.aborted) return;
    session?.open();
    const more = readStorage("localStorage", MORE) === "true";
    send(model, { type: "hold", down: isDragging });
    send(model, { type: "ready", view, drops, dashboard: isDashboard, batches, more });
  }

  function showSummary() {
    const offline = root.hasAttribute("data-offline");
    root.dataset.summary = offline ? "No connection: this plot is out of date." : model.get("summary");
  }

  // Our template has started one already.
  const recovery = (isDashboard && window.majdaRecovery) || new Recovery({ isDashboard, isFirstLoad: false, signal });
  const session = isDashboard ? mirrorSession(model, root, recovery, signal) : null;
  const noteMessage = watchConnection(model, root, recovery, sendReady, signal);
  recovery.addEventListener("change", showSummary, { signal }); // after connection.js has set data-offline
  const announce = createAnnouncer(signal);
  const dim = () => root.toggleAttribute("data-busy", model.get("busy"));

  listen(
    model,
    {
      "msg:custom"(message, buffers) {
        noteMessage(message);
        if (message.type === "session") session?.receive(message);
        if (message.type === "report-views") sendReady();
        if (message.view !== view) return; // every view of the widget gets the message, in every window
        if (message.type === "download") download(message.name, new Blob([buffers[0]]));
        if (message.type === "copy") copy((message.link ? location.origin + location.pathname : "") + message.text);
      },
      "change:frame"() {
        requestAnimationFrame(() => {
          root.dataset.frame = model.get("frame");
          if (model.get("paced")) send(model, { type: "drawn" });
        });
      },
      "change:busy": dim,
      "change:summary": showSummary,
      "change:spoken": () => announce(model.get("spoken")),
      "change:more": () => writeStorage("localStorage", MORE, `${model.get("more")}`),
      async "change:arrivals"() {
        await reveal(root);
        window.majdaRecovery?.update();
        setTimeout(() => send(model, { type: "seen" }), 100);
      },
    },
    signal,
  );

  const options = { signal, capture: true };
  root.addEventListener("pointerdown", (e) => setDragging(!!targetOf(e).closest(".noUi-target")), options);
  for (const event of ["pointerup", "pointercancel"]) window.addEventListener(event, () => setDragging(false), options);
  root.addEventListener("click", (e) => targetOf(e).closest("button") && send(model, { type: "used", view }), options);
  signal.addEventListener("abort", () => send(model, { type: "gone", view }));

  dim();
  showSummary();
  setUpPage(root, signal);
  if (root.hasAttribute("data-ended")) reveal(root);
  else sendReady();
}

export default defineWidget((model, el, signal, canUnpack) => {
  el.append(create("style", {}, `.mx-for-${model.get("own_id")} { display: none; }`)); // placeholder.html
  // The element is not yet in the page when it is rendered.
  const waiting = setInterval(() => {
    const root = el.closest(".mx-root");
    if (!root?.isConnected) return;
    clearInterval(waiting);
    attach(model, root, signal, canUnpack);
  }, 20);
  signal.addEventListener("abort", () => clearInterval(waiting));
}, unpackBatches);
