/**
 * @file The states of a page's connection to its kernel, and the transitions between them.
 *
 *     loading       no picture yet
 *     stalled       loading has stopped; it starts again once the server answers
 *     live          the kernel answers
 *     busy          the kernel is silent, and a new one would not help
 *     lost          neither the kernel nor the server answers
 *     reconnecting  the server has the kernel, so the websocket is being opened again
 *     reloading     the page needs a new kernel
 *     leaving       the visitor is closing the page
 *     failed        the kernel died before a verdict, on a load that was already a second try
 *     forbidden     the server did not get the token, because cookies are blocked
 *     ended         a notebook's kernel has stopped
 *     picture       a notebook's saved output, which never had a kernel
 */

/**
 * @typedef {"loading" | "stalled" | "live" | "busy" | "lost" | "reconnecting" | "reloading"
 *   | "leaving" | "failed" | "forbidden" | "ended" | "picture"} State
 * @typedef {"open" | "silent" | "behind" | "ended"} ConnectionStatus "behind": messages may have been lost.
 * @typedef {"alive" | "busy" | "gone" | "forbidden"} KernelStatus
 *
 * @typedef {object} Facts
 * @property {ConnectionStatus | null} connection Null until the widgets exist.
 * @property {KernelStatus | null} kernel The server's last answer about it, or null for none.
 * @property {number} seconds Since the state began, or since loading last made progress.
 * @property {boolean} canReconnect Whether the connection can be restored without a reload.
 * @property {boolean} shown Whether the first picture is up.
 * @property {boolean} hidden Whether the tab is in the background.
 * @property {boolean} mayReload False if a reload might start a loop of reloads.
 */

/** Seconds without progress, after which the page starts again. */
export const TIMEOUT = 30;

/** @type {(state: State, facts: Facts) => State} */
export function nextForDashboard(state, facts) {
  const { connection, kernel, seconds } = facts;
  switch (state) {
    case "loading":
    case "stalled":
      if (facts.shown) return "live";
      if (kernel === "forbidden") return "forbidden";
      if (kernel === "gone") return startAgain(state, facts);
      if (connection === "behind") return "lost";
      if (state === "stalled" && kernel) return startAgain(state, facts);
      return seconds < TIMEOUT ? state : "stalled";
    case "live":
    case "busy":
    case "lost":
    case "reconnecting":
      if (connection === "open" || connection === null) return "live";
      if (!kernel) return "lost";
      if (kernel === "gone" || kernel === "forbidden" || connection === "ended") return startAgain(state, facts);
      if (kernel === "busy" && connection === "silent") return "busy";
      if (!facts.canReconnect || (state === "reconnecting" && seconds >= TIMEOUT)) return startAgain(state, facts);
      return "reconnecting";
    case "reloading":
    case "leaving":
      if (seconds < TIMEOUT) return state;
      // The visitor has stayed after all, but Voilà has already ended the kernel.
      return facts.shown ? "lost" : "stalled";
    default:
      return state;
  }
}

/** @type {(state: State, facts: Facts) => State} */
function startAgain(state, { mayReload, hidden }) {
  if (!mayReload) return "failed";
  return hidden ? state : "reloading"; // a tab in the background should not use up a kernel
}

/**
 * Jupyter reconnects a notebook's page itself, and we never reload it.
 * @type {(state: State, connection: ConnectionStatus) => State}
 */
export function nextForNotebook(state, connection) {
  if (connection === "ended") return state === "loading" || state === "picture" ? "picture" : "ended";
  return /** @type {const} */ ({ open: "live", silent: "busy", behind: "lost" })[connection];
}
