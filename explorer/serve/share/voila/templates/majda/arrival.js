/** @file What a dashboard does before its widgets exist: cookies, Voilà's script, and the loading screen. */

import { Recovery } from "./recovery.js";
import { pageSettings, xsrfCookie } from "./server.js";

/** Seconds from the end of the HTML, after which a page that is still loading counts as slow. */
const SLOW_LOAD = 10;

/** @type {Record<string, string>} */
const FAULTS = {
  stalled: "Still waiting for the server, or the connection has dropped. The page will try again by itself.",
  failed:
    "The explorer's kernel stopped while the page was loading. If this happens again, the server's log has the cause.",
  forbidden:
    "This server asks for a token, and needs a cookie to remember that you gave it. Allow cookies for this site, then try again.",
};

/** @type {<K extends keyof HTMLElementTagNameMap>(tag: K, properties?: Partial<HTMLElementTagNameMap[K]>) => HTMLElementTagNameMap[K]} */
const create = (tag, properties) => Object.assign(document.createElement(tag), properties);

/**
 * The template calls this.
 * @param {object} options
 * @param {boolean} options.ownServer False under plain Voilà.
 * @param {string} options.voila The URL of Voilà's script.
 * @param {string[]} options.styles The URLs of its style sheets.
 */
export function start({ ownServer, voila, styles }) {
  const recovery = new Recovery({ isDashboard: true, isFirstLoad: takeNavigationType() === "navigate" });
  window.majdaRecovery = recovery;
  passTokenInFrame();
  // Our login page may have set the cookie without knowing that a proxy adds TLS.
  if (ownServer || !xsrfCookie()) setXsrfCookie();
  for (const href of styles) document.head.append(create("link", { rel: "stylesheet", href }));
  loadVoila(voila);
  followProgress(recovery, ownServer, manageLoadingScreen(recovery));
  recovery.addEventListener("tick", () => recovery.state === "loading" && showMissedWidget());
  if (ownServer) for (const event of ["beforeunload", "pagehide"]) addEventListener(event, releaseKernel);
  else afterHtml(() => setTimeout(() => holdKernel(recovery), 1000 * SLOW_LOAD));
  // widget.js repairs a widget that was loaded too late.
  addEventListener("unhandledrejection", (event) => {
    if (event.reason?.message === "[anywidget] Failed to initialize model.") event.preventDefault();
  });
}

/** @param {() => void} action */
function afterHtml(action) {
  if (document.readyState === "loading") addEventListener("DOMContentLoaded", action);
  else action();
}

/**
 * Returns "navigate", "reload" or the like. If the server's frame check came first, it has put its
 * own type of navigation in the address, under a key that is removed here.
 */
function takeNavigationType() {
  const type = new URLSearchParams(location.search).get("admitted");
  const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  if (type === null) return navigation?.type;
  const pairs = location.search.slice(1).split("&");
  const query = pairs.filter((pair) => !pair.startsWith("admitted=")).join("&");
  history.replaceState(history.state, "", location.pathname + (query && `?${query}`));
  return type;
}

/**
 * A frame in another site's page gets no cookies, so it sends the token with each request.
 * Jupyter's client reads these settings from the body.
 */
function passTokenInFrame() {
  const token = new URLSearchParams(location.search).get("token");
  if (!token || top === self) return;
  Object.assign(document.body.dataset, { token: encodeURIComponent(token), appendToken: "true" });
}

/**
 * Voilà's script is half of the page's weight, so it is fetched while the kernel starts. It reads the
 * page's settings at once, so not before they have arrived.
 * @param {string} src
 */
function loadVoila(src) {
  const observer = new MutationObserver(load);
  function load() {
    if (!pageSettings().kernelId) return;
    observer.disconnect();
    document.head.append(create("script", { src }));
  }
  observer.observe(document.body, { childList: true, subtree: true });
  load();
}

/** @param {string} text */
function setCookie(text) {
  // biome-ignore lint/suspicious/noDocumentCookie: cookieStore needs TLS, and cannot finish while a page unloads
  document.cookie = location.protocol === "https:" ? `${text}; Secure` : text;
  void document.cookie; // Chromium stores it in the background, and a reload may get ahead; reading waits
}

/** Without this cookie, plain Voilà refuses its own script's request to end the kernel. */
function setXsrfCookie() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  const secret = xsrfCookie() ?? Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  setCookie(`_xsrf=${secret}; path=/; SameSite=Strict`);
}

/**
 * Ends the kernel as the page closes. The cookie lets a reload replace that kernel on a full server.
 * Both unloading events call this: a phone may get only "pagehide", and a busy frame only "beforeunload".
 */
function releaseKernel() {
  const { kernelId, baseUrl } = pageSettings();
  if (!kernelId) return;
  setCookie(`majda-left-${kernelId}=1; path=${baseUrl}; max-age=180; SameSite=Lax`);
  const { token } = document.body.dataset;
  const credentials = new URLSearchParams(token ? { token: decodeURIComponent(token) } : {});
  navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, credentials);
}

/**
 * Shows the loading screen until the first picture, and again for a fault.
 * @param {Recovery} recovery
 * @returns The screen's line for the server's notes.
 */
function manageLoadingScreen(recovery) {
  const screen = /** @type {HTMLElement} */ (document.querySelector(".mx-loading"));
  const [title, status] = screen.children;
  const alert = create("p", { role: "alert" });
  const again = create("button", { textContent: "Try again", onclick: () => location.reload() });
  recovery.addEventListener("change", () => {
    const { state } = recovery;
    screen.classList.toggle("mx-not-loaded", state in FAULTS);
    if (state in FAULTS) {
      alert.textContent = FAULTS[state];
      screen.replaceChildren(title, alert, again);
      document.body.append(screen);
    } else if (state === "reloading") {
      status.textContent = "Starting again…";
      screen.replaceChildren(title, status);
    } else if (state !== "leaving") screen.remove();
  });
  return screen.appendChild(create("p"));
}

/**
 * A heartbeat from the server counts as progress, and so does each file that arrives.
 * @type {(recovery: Recovery, ownServer: boolean, note: HTMLElement) => void}
 */
function followProgress(recovery, ownServer, note) {
  window.voila_heartbeat = (text = "") => {
    note.textContent = text;
    // Plain Voilà allows a kernel 120 s to start, but sends heartbeats for ever, even if it has not.
    const seconds = pageSettings().kernelId ? 240 : 100;
    if (ownServer || performance.now() < 1000 * seconds) recovery.progress();
  };
  window.voila_process = () => note.replaceChildren();
  new PerformanceObserver((list) => {
    if (list.getEntries().some(({ name }) => !name.includes("/api/kernels/"))) recovery.progress();
  }).observe({ type: "resource" });
}

/**
 * Plain Voilà may cull an idle kernel that has no connection, and Voilà's scripts only connect once
 * they have all loaded. So a page that is slow to load holds a connection of its own meanwhile.
 * @param {Recovery} recovery
 */
function holdKernel(recovery) {
  const { baseUrl, kernelId } = pageSettings();
  if (!kernelId || recovery.state !== "loading") return;
  const { token } = document.body.dataset;
  const query = `session_id=${Math.random()}${token ? `&token=${token}` : ""}`;
  const address = `${location.origin.replace("http", "ws")}${baseUrl}api/kernels/${kernelId}/channels?${query}`;
  const socket = new WebSocket(address, "v1.kernel.websocket.jupyter.org");
  recovery.addEventListener("change", () => socket.close(), { once: true });
}

/**
 * The widget can exist and not be shown. ipywidgets looks for it for 2 s only, which a busy browser
 * may miss, and a busy Voilà leaves out a cell's output that is 4 s late. If these internals are
 * gone, the page stalls and reloads.
 */
async function showMissedWidget() {
  const manager = window.jupyterapp?.widgetManager;
  const cells = document.getElementById("rendered_cells");
  if (!(cells && manager?.restoredStatus)) return;
  const output = cells.querySelector(".jp-OutputArea-output.lm-Widget");
  const notFound = output?.textContent.includes("model not found");
  const leftOut = !output && !cells.querySelector("script[type*=cell-output]");
  if (!(notFound || leftOut)) return;
  const place = create("div", { className: "jp-OutputArea-output lm-Widget" });
  cells.firstElementChild?.toggleAttribute("hidden", true);
  cells.prepend(place);
  const models = await Promise.all([...manager.registeredModels].map((id) => manager.get_model(id)));
  const model = models.find((each) => each.get("_dom_classes")?.includes("mx-dashboard"));
  if (!model) return;
  const { luminoWidget } = await manager.create_view(model);
  luminoWidget.constructor.attach(luminoWidget, place);
}
