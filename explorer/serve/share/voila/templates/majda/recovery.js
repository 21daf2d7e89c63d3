/**
 * @file Runs the state machine of recovery_states.js: it gathers the facts, and reconnects or reloads.
 *
 * arrival.js starts it for a dashboard, and connection.js gives it the connection once the widgets exist.
 * The template includes the files in this folder through Jinja, so they cannot contain its delimiters.
 */

/** @import { ConnectionStatus, KernelStatus, State } from "./recovery_states.js" */
import { nextForDashboard, nextForNotebook, TIMEOUT } from "./recovery_states.js";
import { cellError, diedInCell, fetchKernelStatus } from "./server.js";

/**
 * @typedef {object} Connection
 * @property {() => ConnectionStatus} status
 * @property {boolean} canReconnect
 * @property {() => boolean} reconnect Returns whether an attempt was needed.
 */

/** Seconds between ticks. Time is counted in ticks, so a busy or sleeping browser causes no timeout. */
export const TICK = 0.5;
/** Seconds between checks, while nothing is wrong. */
export const CHECK_INTERVAL = 2;
/** Seconds without a reply, after which the plots count as out of date. */
export const REPLY_TIMEOUT = 4;

/** It dispatches "change" when `state` has changed, and "tick" at each tick. */
export class Recovery extends EventTarget {
  /** @type {State} */
  state = "loading";
  /** @type {Connection | null} */
  connection = null;
  /** @type {KernelStatus | null} */
  #kernel = null;
  /** @type {Promise<KernelStatus | null> | null} */
  #request = null;
  #seconds = 0;
  #age = 0;
  #retryAt = 0;
  #hadVerdict = false;

  /**
   * @param {object} options
   * @param {boolean} options.isDashboard False in a notebook.
   * @param {boolean} options.isFirstLoad False after a reload.
   * @param {AbortSignal} [options.signal] Stops the machine.
   */
  constructor({ isDashboard, isFirstLoad, signal }) {
    super();
    this.isDashboard = isDashboard;
    this.isFirstLoad = isFirstLoad;
    const ticker = setInterval(() => this.#tick(), 1000 * TICK);
    signal?.addEventListener("abort", () => clearInterval(ticker));
    if (!isDashboard) return;
    addEventListener("beforeunload", () => this.state === "reloading" || this.#enter("leaving"), { signal });
    addEventListener("pageshow", ({ persisted }) => persisted && this.#enter("reloading"), { signal });
  }

  /** Restarts the timeout of a page that is loading. */
  progress() {
    if (this.state === "loading") this.#seconds = 0;
  }

  /** Takes the next transition now, and not at the next tick. */
  update() {
    const connection = this.connection?.status() ?? null;
    if (!this.isDashboard) {
      if (connection) this.#enter(nextForNotebook(this.state, connection));
      return;
    }
    const page = document.querySelector(".mx-root[data-ready]");
    this.#hadVerdict ||= !!page?.querySelector("[data-verdict]:not([data-verdict=busy])");
    const facts = {
      connection,
      kernel: this.#kernel,
      seconds: this.#seconds,
      canReconnect: !!this.connection?.canReconnect,
      shown: this.#hadVerdict || !!page || (!!cellError() && !diedInCell()),
      hidden: document.hidden,
      mayReload: this.isFirstLoad || this.#hadVerdict || performance.now() >= 1000 * TIMEOUT,
    };
    const next = nextForDashboard(this.state, facts);
    if (next === "reloading" && this.state !== next) {
      console.warn(`Starting again from "${this.state}":`, JSON.stringify(facts));
    }
    this.#enter(next);
  }

  /** @param {State} state */
  #enter(state) {
    if (state === this.state) return;
    [this.state, this.#seconds, this.#retryAt] = [state, 0, 0];
    if (state === "live" || state === "stalled") this.#kernel = this.#request = null; // they are stale
    this.dispatchEvent(new Event("change"));
    if (state === "reloading") location.reload();
  }

  #tick() {
    this.#seconds += TICK;
    this.#age += TICK;
    this.dispatchEvent(new Event("tick"));
    this.update();
    if (this.isDashboard && !this.#request && this.#needsKernelStatus()) this.#askServer();
  }

  #needsKernelStatus() {
    // Until all the HTML has arrived, the kernel may still be waiting to start.
    if (this.state === "loading") return document.readyState !== "loading" && this.#age % CHECK_INTERVAL === 0;
    return ["stalled", "busy", "lost", "reconnecting"].includes(this.state);
  }

  async #askServer() {
    const request = fetchKernelStatus(REPLY_TIMEOUT);
    this.#request = request;
    const status = await request;
    if (request !== this.#request) return;
    [this.#kernel, this.#request] = [status, null];
    this.update();
    if (this.state !== "reconnecting" || this.#seconds < this.#retryAt) return;
    // Each attempt gets longer than the last, since the network may only be slow.
    if (this.connection?.reconnect()) this.#retryAt = 2 * this.#seconds + REPLY_TIMEOUT;
  }
}
