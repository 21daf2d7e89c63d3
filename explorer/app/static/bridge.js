// The browser's half of bridge.py. It follows relay.js and page.js in one module.

const SILENCE = 4000; // ms without an answer after which the page is marked as out of date

async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // A page served over plain HTTP has no clipboard API.
    const area = Object.assign(document.createElement("textarea"), { value: text });
    document.body.append(area);
    area.select();
    const copied = document.execCommand("copy");
    area.remove();
    if (!copied) window.prompt("Copy this:", text);
  }
}

function download(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10000);
}

function attach(model, root, signal) {
  const send = (type, more) => model.send({ type, ...more });
  const inDashboard = document.body.dataset.voila !== undefined;
  let held = false;
  let silence = null;

  function hold(down) {
    if (down !== held) send("hold", { down: (held = down) });
  }

  // If the kernel has gone, the controls still move: the plots must not pass for current.
  function ping() {
    if (silence !== null) return;
    silence = setTimeout(() => root.toggleAttribute("data-offline", true), SILENCE);
    send("ping");
  }

  function heard() {
    clearTimeout(silence);
    silence = null;
    root.toggleAttribute("data-offline", false);
  }

  function receive(message, buffers) {
    heard();
    if (message.type === "address") history.replaceState(null, "", location.pathname + message.query);
    if (message.type === "download") download(message.name, buffers[0]);
    if (message.type === "copy") {
      const address = inDashboard ? location.origin + location.pathname : "http://localhost:8866/";
      copy(message.link ? address + message.text : message.text);
    }
  }

  function drawn() {
    heard();
    requestAnimationFrame(() => {
      root.dataset.frame = model.get("frame");
      send("drawn");
    });
  }

  const dim = () => root.toggleAttribute("data-busy", model.get("busy"));
  const summarise = () => (root.dataset.summary = model.get("summary"));
  const listeners = {
    "msg:custom": receive,
    "change:frame": drawn,
    "change:busy": dim,
    "change:summary": summarise,
    "change:arrivals": () => reveal(root),
  };
  for (const [event, listener] of Object.entries(listeners)) model.on(event, listener);

  const options = { signal, capture: true };
  root.addEventListener("pointerdown", (e) => hold(!!e.target.closest(".noUi-target")), options);
  for (const event of ["pointerup", "pointercancel"]) {
    window.addEventListener(event, () => hold(false), options);
  }
  for (const event of ["pointerdown", "keyup"]) root.addEventListener(event, ping, options);
  signal.addEventListener("abort", () => {
    for (const [event, listener] of Object.entries(listeners)) model.off(event, listener);
    clearTimeout(silence);
    send("gone");
  });

  dim();
  summarise();
  tendPage(root, signal);
  send("ready", { query: location.search });
}

function render({ model, el }) {
  const ending = new AbortController();
  // The element is not yet in the page when it is rendered.
  const waiting = setInterval(() => {
    const root = el.closest(".mx-root");
    if (!root?.isConnected) return;
    clearInterval(waiting);
    attach(model, root, ending.signal);
  }, 20);
  return () => {
    clearInterval(waiting);
    ending.abort();
  };
}

export default { initialize: unpackBatches, render };
