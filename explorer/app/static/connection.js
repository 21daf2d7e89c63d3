// Notices that the kernel is out of reach, says so, and gets it back.

const QUIET = 2000; // ms without a message after which the dashboard asks for one
const SILENCE = 4000; // ms without an answer after which the page is marked as out of date
const HOPELESS = 45000; // ms of a silent kernel on an answering server, before taking a new one

const TROUBLES = {
  lost: "No connection to the server, so the plots are out of date. The page will reconnect by itself.",
  silent: "The kernel is busy or out of reach, so the plots are out of date.",
  restoring: "Starting again where you were…",
  ended: "This explorer's kernel has stopped. Run this cell again.",
  picture: "This is a saved picture of the explorer. Run this cell to use it.",
};

function troubleBox(root, whole, changed) {
  let box = null;
  return (trouble) => {
    if ((box?.dataset.trouble ?? null) === trouble) return;
    box?.remove();
    box = null;
    root.toggleAttribute("data-offline", !!trouble && trouble !== "picture");
    root.toggleAttribute("data-ended", trouble === "ended" || trouble === "picture");
    changed();
    if (!trouble) return;
    box = Object.assign(document.createElement("div"), { className: "mx-offline" });
    box.setAttribute("role", "alert");
    box.dataset.trouble = trouble;
    box.append(TROUBLES[trouble]);
    root.prepend(box);
    if (!whole) return;
    const reload = { textContent: "Reload", className: "jupyter-button", onclick: () => location.reload() };
    box.append(Object.assign(document.createElement("button"), reload));
    box.popover = "manual"; // above an enlarged plot
    box.showPopover?.();
  };
}

// "alive", "busy", "gone", or null if the server itself does not answer. A proxy's errors are not JSON.
async function askAbout(kernel) {
  try {
    const { token } = document.body.dataset; // in a frame, which may have no cookies
    const headers = token ? { Authorization: `token ${decodeURIComponent(token)}` } : {};
    const reply = await fetch(kernelAddress(kernel), { cache: "no-store", headers, signal: AbortSignal.timeout(3000) });
    const { execution_state } = await reply.json();
    if (reply.ok) return { dead: "gone", busy: "busy" }[execution_state] ?? "alive";
    return [403, 404].includes(reply.status) ? "gone" : null;
  } catch {
    return null;
  }
}

// `whole`: the page is ours, so we may reconnect and reload it. `greet` asks for all that was missed.
function watchConnection({ model, root, whole, send, greet, changed, signal }) {
  const kernel = kernelOf(model);
  const show = troubleBox(root, whole, changed);
  const now = () => performance.now();
  let heardAt = now();
  let askedAt = null; // of the question that is still unanswered
  let behind = false; // whether messages may have been lost
  let mendable = !!(kernel && restoredSignal(model)); // if not, the page heals by reloading
  let restarted = false;
  let working = false; // whether the server says that a silent kernel is busy
  let drops = 0;
  let unsent = 0;
  let leftAt = -Infinity;

  const isEnded = () =>
    restarted || kernel?.isDisposed || root.classList.contains("jupyter-widgets-disconnected");
  const isSilent = () => askedAt !== null && now() - askedAt > SILENCE;
  const wasLive = !isEnded();

  function draw() {
    if (now() - leftAt < 15000) return; // Voilà ends the kernel of a page that is leaving
    if (isEnded()) show(!wasLive ? "picture" : whole ? "lost" : "ended");
    else show(behind ? "lost" : !isSilent() ? null : whole && !working ? "lost" : "silent");
  }

  function ping() {
    if (askedAt !== null) return;
    askedAt = now();
    send("ping");
  }

  function heard(message) {
    [heardAt, askedAt] = [now(), null];
    if (message?.type !== "caught-up") return draw();
    setTimeout(() => { // for the batch before it to be drawn
      behind &&= message.drops !== drops || (whole && !mendable);
      draw();
    }, 100);
  }

  let reconnecting = false;
  function connectionChanged(_, status) {
    if (status === "connected") {
      if (whole) return sendPending(kernel);
      // In case a notebook's manager never says that it has restored.
      return void setTimeout(() => behind && !signal.aborted && greet(drops), 10000);
    }
    [behind, drops] = [true, drops + 1];
    draw();
    if (kernel.isDisposed) return;
    if (!resendChanges(model)) mendable = false;
    if (whole && !reconnecting) queueMicrotask(() => cancelRetry(kernel));
  }

  function statusChanged(_, status) {
    restarted ||= ["restarting", "autorestarting", "dead"].includes(status);
    draw();
  }

  // The manager fetches every widget's state anew, but not in step with the frames in flight.
  const restored = () => drops && greet(drops);
  const slots = [
    [kernel?.connectionStatusChanged, connectionChanged],
    [kernel?.statusChanged, statusChanged],
    [restoredSignal(model), restored],
  ];
  for (const [source, slot] of slots) source?.connect(slot);

  let reachedAt = null; // since when the server has answered while the kernel has not
  let retryAt = 0;
  async function recover() {
    const found = await askAbout(kernel);
    if (!found && !mendable) behind = true;
    const connected = kernel ? kernel.connectionStatus === "connected" : !behind;
    working = found === "busy" && connected && !isEnded();
    if (working) return void (reachedAt = null); // a new kernel would only start the work again
    reachedAt = found && (reachedAt ?? now());
    if (!found && !connected) retryAt = 0;
    if (!found) return;
    if (now() - leftAt < 15000 || !(behind || isSilent() || isEnded())) return;
    if (found === "gone" || !mendable || isEnded() || now() - reachedAt > HOPELESS) {
      if (document.hidden) return; // a tab that nobody looks at should not take a seat
      // Until the first verdict, the server's arrival.js decides whether to try again.
      if (found === "gone" && document.documentElement.hasAttribute("data-arriving")) return;
      show("restoring");
      leftAt = now();
      location.reload();
    } else if (now() >= retryAt && (!connected || isSilent())) {
      retryAt = now() + SILENCE + (now() - reachedAt); // a slow line needs longer each time
      abandonRestore(model);
      reconnecting = true;
      kernel.reconnect().catch(() => {});
      reconnecting = false;
    }
  }

  let recovering = false;
  const ticker = setInterval(async () => {
    const waiting = unsentBytes(kernel);
    if (waiting && waiting < unsent && askedAt !== null) askedAt = now(); // an upload is moving
    unsent = waiting;
    if (whole && !document.hidden && now() - heardAt > QUIET) ping();
    draw();
    if (!whole || recovering) return;
    if (!(behind || isSilent() || isEnded())) return void ([reachedAt, retryAt] = [null, 0]);
    recovering = true;
    await recover().finally(() => (recovering = false));
  }, 500);

  const options = { signal, capture: true };
  for (const event of ["pointerdown", "keyup"]) root.addEventListener(event, ping, options);
  root.addEventListener("keydown", (event) => {
    if (root.hasAttribute("data-ended") && event.target.closest(".noUi-handle")) event.stopPropagation();
  }, options);
  if (whole) {
    addEventListener("beforeunload", () => (leftAt = now()), options);
    addEventListener("pageshow", ({ persisted }) => persisted && location.reload(), options);
  }
  signal.addEventListener("abort", () => {
    clearInterval(ticker);
    for (const [source, slot] of slots) source?.disconnect(slot);
  });
  draw();
  return heard;
}
