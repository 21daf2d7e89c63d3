// The line to the kernel, for recovery.js: how it stands, how to mend it, and what the page says.

const NO_CONNECTION = "No connection to the server, so the plots are out of date. The page will reconnect by itself.";
const TROUBLES = {
  busy: "The kernel is busy or out of reach, so the plots are out of date.",
  lost: NO_CONNECTION,
  reconnecting: NO_CONNECTION,
  reloading: "Starting again where you were…",
  ended: "This explorer's kernel has stopped. Run this cell again.",
  picture: "This is a saved picture of the explorer. Run this cell to use it.",
};

function troubleBox(root, whole, changed) {
  let box = null;
  return (state) => {
    const words = TROUBLES[state];
    if (state === "leaving" || box?.firstChild.data === words) return;
    box?.remove();
    box = null;
    root.toggleAttribute("data-offline", !!words && state !== "picture");
    root.toggleAttribute("data-ended", state === "ended" || state === "picture");
    changed();
    if (!words) return;
    box = Object.assign(document.createElement("div"), { className: "mx-offline" });
    box.setAttribute("role", "alert");
    box.append(words);
    root.prepend(box);
    if (!whole) return;
    const reload = { textContent: "Reload", className: "jupyter-button", onclick: () => location.reload() };
    box.append(Object.assign(document.createElement("button"), reload));
    box.popover = "manual"; // above an enlarged plot
    box.showPopover?.();
  };
}

// `greet` asks for all that was missed. Returns the function to call with each message.
function watchConnection({ model, root, recovery, send, greet, changed, signal }) {
  const { whole } = recovery;
  const kernel = kernelOf(model);
  let quiet = 0; // seconds since the last message
  let unanswered = null; // seconds since the ping that is still open
  let behind = false; // whether messages may have been lost
  let restarted = false;
  let reconnecting = false;
  let drops = 0;
  let unsent = 0;

  const isConnected = () => !kernel || kernel.connectionStatus === "connected";
  const line = {
    mendable: !!(kernel && restoredSignal(model)), // if not, the page heals by reloading
    status() {
      if (restarted || kernel?.isDisposed || root.classList.contains("jupyter-widgets-disconnected")) return "ended";
      if (behind && !(isConnected() && unanswered > SILENCE)) return "behind";
      return unanswered > SILENCE ? "silent" : "open";
    },
    // Returns whether it had to. A line that is back may still be fetching what it missed.
    reconnect() {
      if (isConnected() && line.status() !== "silent") return false;
      abandonRestore(model);
      reconnecting = true;
      kernel.reconnect().catch(() => {}); // the next attempt follows anyway
      reconnecting = false;
      return true;
    },
  };

  function ping() {
    if (unanswered !== null) return;
    unanswered = 0;
    send("ping");
  }

  function tick() {
    const waiting = unsentBytes(kernel);
    const uploading = waiting && waiting < unsent;
    unsent = waiting;
    quiet += TICK;
    if (unanswered !== null) unanswered = uploading ? 0 : unanswered + TICK;
    if (whole && !document.hidden && quiet > QUIET) ping();
    // Without Jupyter's client, only silence shows that messages may have been lost.
    if (whole && !kernel && unanswered > SILENCE) behind = true;
    // A notebook's manager may never say that it has restored.
    if (!whole && behind && isConnected() && quiet % (3 * SILENCE) === 0) greet(drops);
  }

  async function heard(message) {
    [quiet, unanswered] = [0, null];
    recovery.progress();
    if (message.type === "caught-up") {
      await pause(100); // for the batch before it to be drawn
      behind &&= message.drops !== drops || (whole && !line.mendable);
    }
    recovery.update();
  }

  function connectionChanged(_, status) {
    if (status === "connected") return whole && sendPending(kernel);
    [behind, drops] = [true, drops + 1];
    recovery.update();
    if (kernel.isDisposed) return;
    if (!resendChanges(model)) line.mendable = false;
    if (whole && !reconnecting) queueMicrotask(() => cancelRetry(kernel));
  }

  function statusChanged(_, status) {
    restarted ||= ["restarting", "autorestarting", "dead"].includes(status);
    recovery.update();
  }

  // The manager fetches every widget's state anew, but not in step with the frames in flight.
  const restored = () => drops && greet(drops);
  const slots = [
    [kernel?.connectionStatusChanged, connectionChanged],
    [kernel?.statusChanged, statusChanged],
    [restoredSignal(model), restored],
  ];
  for (const [source, slot] of slots) source?.connect(slot);
  signal.addEventListener("abort", () => slots.forEach(([source, slot]) => source?.disconnect(slot)));

  const options = { signal, capture: true };
  // A dashboard that has just heard its kernel will soon ask again anyway.
  const touched = () => (whole && quiet < 1) || ping();
  for (const event of ["pointerdown", "keyup"]) root.addEventListener(event, touched, options);
  root.addEventListener("keydown", (event) => {
    if (root.hasAttribute("data-ended") && event.target.closest(".noUi-handle")) event.stopPropagation();
  }, options);
  const show = troubleBox(root, whole, changed);
  recovery.addEventListener("change", () => show(recovery.state), { signal });
  recovery.addEventListener("tick", tick, { signal });
  recovery.line = line;
  recovery.update();
  return heard;
}
