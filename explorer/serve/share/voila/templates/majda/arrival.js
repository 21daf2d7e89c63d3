// What a dashboard needs before its widgets exist. It follows recovery.js in one script.

const given = document.currentScript.dataset;
const SLOW_LOAD = 10; // seconds from the end of the HTML
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

// Returns how the page was loaded. The server's door has added a key that says so for itself.
function takeDoorKey() {
  const load = new URLSearchParams(location.search).get("admitted");
  if (load === null) return performance.getEntriesByType("navigation")[0]?.type;
  const rest = location.search.slice(1).split("&").filter((pair) => !pair.startsWith("admitted="));
  history.replaceState(history.state, "", `${location.pathname}?${rest.join("&")}`.replace(/\?$/, ""));
  return load;
}

// A frame in another site's page gets no cookies, so it gives the token with each request.
// Jupyter's client looks on the body for settings that the page's own lack.
function passTokenInFrame() {
  const token = new URLSearchParams(location.search).get("token");
  if (token && top !== self) Object.assign(document.body.dataset, { token: encodeURIComponent(token), appendToken: "true" });
}

// Voilà's scripts are half of the page's weight, so they are fetched while the kernel starts.
// They read the settings at once, and then wait for the rest of the page.
function loadVoila() {
  for (const href of given.styles.split(" ")) document.head.append(element("link", { rel: "stylesheet", href }));
  new MutationObserver((_, observer) => {
    if (!pageSettings().kernelId) return;
    observer.disconnect();
    document.head.append(element("script", { src: given.voila }));
  }).observe(document.body, { childList: true, subtree: true });
}

function setCookie(text) {
  document.cookie = location.protocol === "https:" ? `${text}; Secure` : text;
}

// Voilà's request to end the kernel is refused unless this cookie exists. Our own server's is set
// anew, since the login page may have set it without knowing of TLS.
function keepXsrfCookie() {
  const old = credentials()["X-XSRFToken"];
  if (old && !given.seated) return;
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  const secret = old ?? Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  setCookie(`_xsrf=${secret}; path=/; SameSite=Strict`);
}

// The cookie lets a reload take over this page's seat. Phones may send only the second event.
function giveUpSeat({ type }) {
  const { kernelId, baseUrl } = pageSettings();
  if (!kernelId) return;
  setCookie(`majda-left-${kernelId}=1; path=${baseUrl}; max-age=180; SameSite=Lax`);
  const [{ token }, _xsrf] = [document.body.dataset, credentials()["X-XSRFToken"]];
  if (type !== "pagehide" || !(token || _xsrf)) return; // the closing websocket ends the kernel too
  const proof = new URLSearchParams(token ? { token: decodeURIComponent(token) } : { _xsrf });
  navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, proof);
}

const LOADING = "Loading the explorer…";
const AGAIN = "Starting again…";
const FAULTS = {
  stalled: "Still waiting for the server, or the connection has dropped. The page will try again by itself.",
  failed: "The explorer's kernel stopped while the page was loading. If this happens again, the server's log has the cause.",
  forbidden: "This server asks for a token, and needs a cookie to remember that you gave it. Allow cookies for this site, then try again.",
};

// The screen with the title stays until the first picture, and comes back for a fault.
function keepLoadingScreen(recovery) {
  const screen = document.querySelector(".mx-loading");
  const [title, status] = screen.children;
  const [alert, note] = [element("p", { role: "alert" }), element("p")];
  const again = element("button", { textContent: "Try again", onclick: () => location.reload() });
  screen.append(note);
  recovery.addEventListener("change", () => {
    const { state } = recovery;
    screen.classList.toggle("mx-not-loaded", state in FAULTS);
    if (state in FAULTS) {
      alert.textContent = FAULTS[state];
      screen.replaceChildren(title, alert, again);
      document.body.append(screen);
    } else if (state === "reloading") {
      status.textContent = AGAIN;
      screen.replaceChildren(title, status);
    } else if (state !== "leaving") screen.remove();
  });
  return (text) => (note.textContent = text ?? "");
}

// Voilà's page calls these. Our own server gives the first a note on the wait.
function hearServer(recovery, showNote) {
  window.voila_heartbeat = (note) => {
    showNote(note);
    // Plain Voilà goes on calling it for a kernel that it has given up. It allows 120 s for a start.
    const seconds = given.seated ? Infinity : pageSettings().kernelId ? 240 : 100;
    if (performance.now() < 1000 * seconds) recovery.progress();
  };
  window.voila_process = () => showNote();
  new PerformanceObserver((list) => {
    if (list.getEntries().some(({ name }) => !name.includes("/api/kernels/"))) recovery.progress();
  }).observe({ type: "resource" });
}

// Plain Voilà may cull an idle kernel that has no connection, and Voilà's scripts only connect once
// they have all loaded. So a page that is slow to load holds a connection of its own meanwhile.
function holdKernel(recovery) {
  const { baseUrl, kernelId } = pageSettings();
  if (!kernelId || recovery.state !== "loading") return;
  const { token } = document.body.dataset;
  const query = `session_id=${Math.random()}${token ? `&token=${token}` : ""}`;
  const address = `${location.origin.replace("http", "ws")}${baseUrl}api/kernels/${kernelId}/channels?${query}`;
  const socket = new WebSocket(address, "v1.kernel.websocket.jupyter.org");
  recovery.addEventListener("change", () => socket.close(), { once: true });
}

// The widget can exist and not be shown. ipywidgets looks for it for 2 s only, which a busy browser
// may miss, and a busy Voilà leaves out a cell's output that is 4 s late. If these internals are
// gone, the page stalls and reloads.
async function showMissedWidget() {
  const manager = window.jupyterapp?.widgetManager;
  const cells = document.getElementById("rendered_cells");
  const output = cells.querySelector(".jp-OutputArea-output.lm-Widget");
  const missed = output ? output.textContent.includes("model not found") : !cells.querySelector("script[type*=cell-output]");
  if (!(missed && manager?.restoredStatus)) return;
  const place = element("div", { className: "jp-OutputArea-output lm-Widget" });
  cells.firstElementChild.hidden = true;
  cells.prepend(place);
  const models = await Promise.all([...manager.registeredModels].map((id) => manager.get_model(id)));
  const model = models.find((each) => each.get("_dom_classes")?.includes("mx-dashboard"));
  if (!model) return;
  const { luminoWidget } = await manager.create_view(model);
  luminoWidget.constructor.attach(luminoWidget, place);
}

const recovery = (window.majdaRecovery = new Recovery({ whole: true, firstTry: takeDoorKey() === "navigate" }));
passTokenInFrame();
keepXsrfCookie();
loadVoila();
hearServer(recovery, keepLoadingScreen(recovery));
recovery.addEventListener("tick", () => recovery.state === "loading" && showMissedWidget());
if (given.seated) for (const event of ["beforeunload", "pagehide"]) addEventListener(event, giveUpSeat);
else addEventListener("DOMContentLoaded", () => setTimeout(holdKernel, 1000 * SLOW_LOAD, recovery));
// hearing.js mends the widget that this is about.
addEventListener("unhandledrejection", (event) => {
  if (event.reason?.message === "[anywidget] Failed to initialize model.") event.preventDefault();
});
