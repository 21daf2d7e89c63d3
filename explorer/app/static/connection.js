/** @file Watches the connection to the kernel for recovery.js, restores it, and says when it is down. */

/** @import { Connection, Recovery } from "../../serve/share/voila/templates/majda/recovery.js" */
/** @import { Model } from "./widget.js" */
import { CHECK_INTERVAL, REPLY_TIMEOUT, TICK } from "../../serve/share/voila/templates/majda/recovery.js";
import { create, pause, report, targetOf } from "./dom.js";
import {
  abandonRestore,
  cancelRetry,
  kernelOf,
  resendChanges,
  restoredSignal,
  sendPending,
  unsentBytes,
} from "./jupyter.js";
import { send } from "./widget.js";

const NO_CONNECTION = "No connection to the server, so the plots are out of date. The page will reconnect by itself.";
/** @type {Record<string, string | undefined>} */
const NOTICES = {
  busy: "The kernel is busy or out of reach, so the plots are out of date.",
  lost: NO_CONNECTION,
  reconnecting: NO_CONNECTION,
  reloading: "Starting again where you were…",
  ended: "This explorer's kernel has stopped. Run this cell again.",
  picture: "This is a saved picture of the explorer. Run this cell to use it.",
};

/** @type {(root: HTMLElement, recovery: Recovery, signal: AbortSignal) => void} */
function showNotices(root, recovery, signal) {
  /** @type {HTMLElement | null} */
  let box = null;
  function show() {
    const { state } = recovery;
    const words = NOTICES[state];
    if (state === "leaving" || box?.firstChild?.textContent === words) return;
    box?.remove();
    box = words ? create("div", { className: "mx-offline", role: "alert" }, words) : null;
    root.toggleAttribute("data-offline", !!words && state !== "picture");
    root.toggleAttribute("data-ended", state === "ended" || state === "picture");
    if (!box) return;
    root.prepend(box);
    if (!recovery.isDashboard) return;
    box.append(create("button", { className: "jupyter-button", onclick: () => location.reload() }, "Reload"));
    box.popover = "manual"; // above an enlarged plot
    box.showPopover?.();
  }
  /** @param {Event} event */
  function disableSliders(event) {
    if (root.hasAttribute("data-ended") && targetOf(event).closest(".noUi-handle")) event.stopPropagation();
  }
  recovery.addEventListener("change", show, { signal });
  root.addEventListener("keydown", disableSliders, { signal, capture: true });
}

/**
 * @param {Model} model
 * @param {HTMLElement} root
 * @param {Recovery} recovery
 * @param {(drops: number) => void} catchUp Asks the kernel for all that was missed.
 * @param {AbortSignal} signal
 * @returns The function to call with each message from the kernel.
 */
export function watchConnection(model, root, recovery, catchUp, signal) {
  const { isDashboard } = recovery;
  const kernel = kernelOf(model);
  let sinceMessage = 0;
  /** @type {number | null} Null unless a ping is unanswered. */
  let sincePing = null;
  let isBehind = false;
  let hasRestarted = false;
  let isOwnAttempt = false;
  let drops = 0;
  let unsent = 0;

  const isConnected = () => !kernel || kernel.connectionStatus === "connected";
  const isSilent = () => sincePing !== null && sincePing > REPLY_TIMEOUT;
  /** @type {Connection} */
  const connection = {
    canReconnect: !!(kernel && restoredSignal(model)),
    status() {
      if (hasRestarted || kernel?.isDisposed || root.matches(".jupyter-widgets-disconnected")) return "ended";
      if (isSilent() && isConnected()) return "silent";
      if (isBehind) return "behind";
      return isSilent() ? "silent" : "open";
    },
    reconnect() {
      if (isConnected() && connection.status() !== "silent") return false; // it is only catching up
      abandonRestore(model);
      isOwnAttempt = true;
      kernel.reconnect().catch((/** @type {Error} */ error) => report("an attempt to reconnect failed", error));
      isOwnAttempt = false;
      return true;
    },
  };

  function ping() {
    if (sincePing !== null) return;
    sincePing = 0;
    send(model, { type: "ping" });
  }

  function tick() {
    const queued = unsentBytes(kernel);
    const isUploading = queued && queued < unsent;
    unsent = queued;
    sinceMessage += TICK;
    if (sincePing !== null) sincePing = isUploading ? 0 : sincePing + TICK;
    if (isDashboard) {
      if (!document.hidden && sinceMessage > CHECK_INTERVAL) ping();
      // Without Jupyter's client, only silence shows that messages may have been lost.
      if (!kernel && isSilent()) isBehind = true;
    } else if (isBehind && isConnected() && sinceMessage % (3 * REPLY_TIMEOUT) === 0) {
      catchUp(drops); // a notebook's manager may never signal that it has restored the widgets
    }
  }

  /** @type {(kernel: unknown, status: string) => void} */
  function connectionChanged(_, status) {
    if (status === "connected") {
      if (isDashboard) sendPending(kernel);
      return;
    }
    [isBehind, drops] = [true, drops + 1];
    recovery.update();
    if (hasRestarted || kernel.isDisposed) return;
    if (!resendChanges(model)) connection.canReconnect = false;
    if (isDashboard && !isOwnAttempt) queueMicrotask(() => cancelRetry(kernel));
  }

  /** @type {(kernel: unknown, status: string) => void} */
  function statusChanged(_, status) {
    hasRestarted ||= ["restarting", "autorestarting", "dead"].includes(status);
    recovery.update();
  }

  for (const [source, slot] of [
    [kernel?.connectionStatusChanged, connectionChanged],
    [kernel?.statusChanged, statusChanged],
    // The manager has fetched every widget's state again, but not in step with the frames in flight.
    [restoredSignal(model), () => drops && catchUp(drops)],
  ]) {
    source?.connect(slot);
    signal.addEventListener("abort", () => source?.disconnect(slot));
  }

  // A dashboard that has just had a message will soon ping anyway.
  const pingOnInput = () => (isDashboard && sinceMessage < 1) || ping();
  for (const event of ["pointerdown", "keyup"]) root.addEventListener(event, pingOnInput, { signal, capture: true });
  showNotices(root, recovery, signal);
  recovery.addEventListener("tick", tick, { signal });
  recovery.connection = connection;
  recovery.update();

  return async (/** @type {{ type: string, drops?: number }} */ message) => {
    [sinceMessage, sincePing] = [0, null];
    recovery.progress();
    if (message.type === "caught-up") {
      await pause(100); // for the batch before it to be drawn
      const needsReload = isDashboard && !connection.canReconnect;
      if (message.drops === drops && !needsReload) isBehind = false;
    }
    recovery.update();
  };
}
