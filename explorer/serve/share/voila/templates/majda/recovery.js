// The one machine that gets a page loaded and keeps it connected. arrival.js starts it for a
// dashboard, and connection.js gives it the line to the kernel once the widgets exist.
//
//   loading       no picture yet
//   stalled       loading has stopped; it starts again once the server answers
//   live          the kernel answers
//   busy          the kernel is silent, and a new one would not help
//   lost          the kernel is out of reach, and so is the server
//   reconnecting  the server has the kernel, so the line is being mended
//   reloading     only a new kernel will do
//   leaving       the visitor is on the way out
//   failed        the kernel died before a verdict, on a load that was already a second try
//   forbidden     the server has not been told the token, for want of a cookie
//   ended         a notebook's kernel has stopped
//   picture       a notebook's saved output, which never had a kernel

// Seconds are counted in ticks, so a browser that was busy or asleep does not blame the server.
const TICK = 0.5;
const QUIET = 2; // between questions, while nothing is wrong
const SILENCE = 4; // without an answer, after which the plots count as out of date
const PATIENCE = 30; // without progress, after which the page starts again

// The facts are:
//   line     "open", "silent", "behind" (messages were lost) or "ended"; null before the widgets exist
//   kernel   what the server last said of it: "alive", "busy", "gone" or "forbidden"; null for nothing
//   seconds  since the state began, or since loading last made progress
//   mendable, shown, hidden, mayReload
function nextForDashboard(state, facts) {
  const { line, kernel, seconds } = facts;
  // A tab that nobody looks at should not take a seat.
  const startAgain = !facts.mayReload ? "failed" : facts.hidden ? state : "reloading";
  switch (state) {
    case "loading":
    case "stalled":
      if (facts.shown) return "live";
      if (kernel === "forbidden") return "forbidden";
      if (kernel === "gone") return startAgain;
      if (line === "behind") return "lost";
      if (state === "stalled") return kernel ? startAgain : state;
      return seconds < PATIENCE ? state : "stalled";
    case "live":
    case "busy":
    case "lost":
    case "reconnecting":
      if (line === "open" || line === null) return "live";
      if (!kernel) return "lost";
      if (kernel === "gone" || kernel === "forbidden" || line === "ended") return startAgain;
      if (kernel === "busy" && line === "silent") return "busy";
      if (!facts.mendable || (state === "reconnecting" && seconds >= PATIENCE)) return startAgain;
      return "reconnecting";
    case "reloading":
    case "leaving": // if the page is still here, the visitor has stayed, but Voilà has ended the kernel
      return seconds < PATIENCE ? state : facts.shown ? "lost" : "stalled";
    default:
      return state;
  }
}

// A notebook's page is not ours to reload, and Jupyter reconnects it.
function nextForNotebook(state, { line }) {
  if (line === "ended") return state === "loading" || state === "picture" ? "picture" : "ended";
  return { open: "live", silent: "busy", behind: "lost" }[line];
}

// What a request to Jupyter's server must carry. A hub asks for the first even with a GET, and a
// frame, which may have no cookies, for the second.
function credentials() {
  const { token } = document.body.dataset;
  const xsrf = document.cookie.match(/(?:^|; )_xsrf=([^;]*)/)?.[1];
  return { ...(xsrf && { "X-XSRFToken": xsrf }), ...(token && { Authorization: `token ${decodeURIComponent(token)}` }) };
}

// What Voilà has written into the page so far.
function pageSettings() {
  const settings = document.getElementById("jupyter-config-data");
  return settings?.nextSibling ? JSON.parse(settings.text) : {};
}

// Plain Voilà shows an error in place of the widget. This one means that the kernel died in the cell.
const cellError = () => document.querySelector(".jp-RenderedText")?.textContent;
const diedInCell = () => cellError()?.includes("An exception occurred at the server");

async function askAboutKernel() {
  const { baseUrl, kernelId } = pageSettings();
  if (!kernelId || diedInCell()) return "gone";
  try {
    const options = { cache: "no-store", headers: credentials(), signal: AbortSignal.timeout(1000 * SILENCE) };
    const reply = await fetch(`${baseUrl}api/kernels/${kernelId}`, options);
    const { execution_state } = await reply.json();
    if (reply.ok) return { dead: "gone", busy: "busy" }[execution_state] ?? "alive";
    return { 403: "forbidden", 404: "gone" }[reply.status] ?? null;
  } catch {
    return null; // no answer, or a proxy's error page in place of JSON
  }
}

class Recovery extends EventTarget {
  state = "loading";
  line = null;
  #seconds = 0;
  #age = 0;
  #kernel = null;
  #question = null; // to the server, while it is unanswered
  #retryAt = 0;
  #hadVerdict = false;

  // `whole`: the page is a dashboard. `firstTry`: this load is not a reload.
  constructor({ whole, firstTry, signal }) {
    super();
    Object.assign(this, { whole, firstTry });
    const ticker = setInterval(() => this.#tick(), 1000 * TICK);
    signal?.addEventListener("abort", () => clearInterval(ticker));
    if (!whole) return;
    addEventListener("beforeunload", () => this.state === "reloading" || this.#enter("leaving"), { signal });
    addEventListener("pageshow", ({ persisted }) => persisted && this.#enter("reloading"), { signal });
  }

  progress() {
    if (this.state === "loading") this.#seconds = 0;
  }

  // Call it when a fact has changed, or leave that to the next tick.
  update() {
    const line = this.line?.status() ?? null;
    if (!this.whole) return this.#enter(nextForNotebook(this.state, { line }));
    this.#hadVerdict ||= !!document.querySelector(".mx-root[data-ready] [data-verdict]:not([data-verdict=busy])");
    const facts = {
      line,
      kernel: this.#kernel,
      seconds: this.#seconds,
      mendable: this.line?.mendable,
      shown: this.#hadVerdict || !!(document.querySelector(".mx-root[data-ready]") || (cellError() && !diedInCell())),
      hidden: document.hidden,
      // Otherwise a lasting fault would reload the page as fast as it can.
      mayReload: this.firstTry || this.#hadVerdict || performance.now() >= 1000 * PATIENCE,
    };
    const next = nextForDashboard(this.state, facts);
    if (next === "reloading" && this.state !== next) console.warn(`Starting again from "${this.state}":`, JSON.stringify(facts));
    this.#enter(next);
  }

  #enter(state) {
    if (state === this.state) return;
    [this.state, this.#seconds, this.#retryAt] = [state, 0, 0];
    if (state === "live" || state === "stalled") this.#kernel = this.#question = null; // they are stale
    this.dispatchEvent(new Event("change"));
    if (state === "reloading") location.reload();
  }

  #tick() {
    this.#seconds += TICK;
    this.#age += TICK;
    this.dispatchEvent(new Event("tick"));
    this.update();
    if (this.whole && !this.#question && this.#needsAnswer()) this.#ask();
  }

  #needsAnswer() {
    // Until the page has ended, its kernel may still be waiting for a turn.
    if (this.state === "loading") return document.readyState !== "loading" && this.#age % QUIET === 0;
    return ["stalled", "busy", "lost", "reconnecting"].includes(this.state);
  }

  async #ask() {
    const question = (this.#question = askAboutKernel());
    const answer = await question;
    if (question !== this.#question) return;
    [this.#kernel, this.#question] = [answer, null];
    this.update();
    if (this.state !== "reconnecting" || this.#seconds < this.#retryAt) return;
    // A slow line needs longer each time.
    if (this.line.reconnect()) this.#retryAt = 2 * this.#seconds + SILENCE;
  }
}
