// The browser's half of bridge.py. It comes last in a module of several files.

const MORE = "majda-explorer.more";

// Storage can be forbidden. The page then opens calm at each visit.
function wasOpen() {
  try {
    return localStorage.getItem(MORE) === "true";
  } catch {
    return false;
  }
}

function rememberOpen(open) {
  try {
    localStorage.setItem(MORE, open);
  } catch {}
}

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

function attach(model, root, signal, canUnpack) {
  const inVoila = document.body.dataset.voila !== undefined;
  const whole = inVoila && root.matches(".mx-dashboard");
  const view = Math.random().toString(36);
  let held = false;

  function send(type, more, buffers) {
    try {
      model.send({ type, ...more }, undefined, buffers);
    } catch {} // the kernel has gone, and connection.js says so
  }

  function hold(down) {
    if (down !== held) send("hold", { down: (held = down) });
  }

  async function greet(drops) {
    const batches = await canUnpack();
    if (signal.aborted) return;
    session?.arrive();
    send("hold", { down: held });
    send("ready", { view, drops, whole, batches, more: wasOpen(), query: location.search });
  }

  function summarise() {
    const offline = root.hasAttribute("data-offline");
    root.dataset.summary = offline ? "No connection: this plot is out of date." : model.get("summary");
  }

  // Our template has started one already.
  const recovery = (whole && window.majdaRecovery) || new Recovery({ whole, firstTry: false, signal });
  const session = whole ? keepSession(root, send, recovery, signal) : null;
  const heard = watchConnection({ model, root, recovery, send, greet, changed: summarise, signal });

  function receive(message, buffers) {
    heard(message);
    if (message.type === "session") session?.receive(message);
    if (message.type === "roll-call") greet();
    if (message.view !== view) return; // every view of the widget hears the message, in every window
    if (message.type === "download") download(message.name, buffers[0]);
    if (message.type === "copy") copy((message.link ? location.origin + location.pathname : "") + message.text);
  }

  function drawn() {
    requestAnimationFrame(() => {
      root.dataset.frame = model.get("frame");
      if (model.get("paced")) send("drawn");
    });
  }

  const say = speaker(signal);
  const dim = () => root.toggleAttribute("data-busy", model.get("busy"));
  const listeners = {
    "msg:custom": receive,
    "change:frame": drawn,
    "change:busy": dim,
    "change:summary": summarise,
    "change:spoken": () => say(model.get("spoken")),
    "change:more": () => rememberOpen(model.get("more")),
    "change:arrivals": async () => {
      await reveal(root);
      window.majdaRecovery?.update();
      setTimeout(send, 100, "seen");
    },
  };
  for (const [event, listener] of Object.entries(listeners)) model.on(event, listener);

  const options = { signal, capture: true };
  root.addEventListener("pointerdown", (e) => hold(!!e.target.closest(".noUi-target")), options);
  root.addEventListener("click", ({ target }) => target.closest("button") && send("used", { view }), options);
  for (const event of ["pointerup", "pointercancel"]) {
    window.addEventListener(event, () => hold(false), options);
  }
  signal.addEventListener("abort", () => {
    for (const [event, listener] of Object.entries(listeners)) model.off(event, listener);
    send("gone", { view });
  });

  dim();
  summarise();
  tendPage(root, signal);
  if (root.hasAttribute("data-ended")) reveal(root);
  else greet();
}

function render(model, el, canUnpack) {
  const ending = new AbortController();
  const textContent = `.mx-for-${model.get("own_id")} { display: none; }`;
  el.append(Object.assign(document.createElement("style"), { textContent }));
  // The element is not yet in the page when it is rendered.
  const waiting = setInterval(() => {
    const root = el.closest(".mx-root");
    if (!root?.isConnected) return;
    clearInterval(waiting);
    attach(model, root, ending.signal, canUnpack);
  }, 20);
  return () => {
    clearInterval(waiting);
    ending.abort();
  };
}

export default () => {
  let canUnpack; // shared by the views of one widget
  return hearing({
    initialize: ({ model }) => void (canUnpack = unpackBatches(model)),
    render: ({ model, el }) => render(model, el, canUnpack),
  });
};
