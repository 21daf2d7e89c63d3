// What the page needs before its widgets exist.
(() => {
  const STALL = 30; // seconds of loading without progress, after which it starts again
  const FAULTS = {
    died: "The explorer's kernel stopped while the page was loading. If this happens again, the server's log has the cause.",
    stalled: "The page has stopped loading. The connection may have dropped.",
    cookies: "This server asks for a token, and needs a cookie to remember that you gave it. Allow cookies for this site, then try again.",
  };
  const settings = () => JSON.parse(document.getElementById("jupyter-config-data")?.text ?? "{}");

  // The server's door has added this key, whose value is how the door itself was loaded.
  const query = new URLSearchParams(location.search);
  const load = query.get("admitted") ?? performance.getEntriesByType("navigation")[0]?.type;
  if (query.has("admitted")) {
    const rest = location.search.slice(1).split("&").filter((pair) => !pair.startsWith("admitted="));
    history.replaceState(history.state, "", `${location.pathname}?${rest.join("&")}`.replace(/\?$/, ""));
  }

  // A frame in another site's page gets no cookies, so it gives the token with each request.
  const token = top === self ? null : query.get("token");
  const login = token ? { Authorization: `token ${token}` } : {};
  if (token) {
    new MutationObserver((_, observer) => {
      if (!document.body) return;
      observer.disconnect();
      // Jupyter's client looks here for settings that the page's own lack.
      Object.assign(document.body.dataset, { token: encodeURIComponent(token), appendToken: "true" });
    }).observe(document.documentElement, { childList: true });
  }

  // Voilà's scripts are half of the page's weight, so they are fetched while the kernel works.
  // They read the settings at once, and then wait for the rest of the page.
  const src = document.currentScript.dataset.voila;
  new MutationObserver((_, observer) => {
    if (!document.getElementById("jupyter-config-data")?.nextSibling) return;
    observer.disconnect();
    document.head.append(Object.assign(document.createElement("script"), { src }));
  }).observe(document.documentElement, { childList: true, subtree: true });

  // Voilà's request to end the kernel is refused unless this cookie exists.
  const xsrf = () => document.cookie.match(/(?:^|; )_xsrf=([^;]*)/)?.[1];
  if (!xsrf()) {
    const bytes = crypto.getRandomValues(new Uint8Array(16));
    const secret = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
    document.cookie = `_xsrf=${secret}; path=/; SameSite=Strict`;
  }

  // The cookie lets a reload take over this page's seat. Phones may send only the second event.
  function leave({ type }) {
    const { kernelId, baseUrl } = settings();
    if (!kernelId) return;
    document.cookie = `majda-left-${kernelId}=1; path=${baseUrl}; max-age=180; SameSite=Lax`;
    if (!token && !xsrf()) return; // the closing websocket ends the kernel instead
    const proof = new URLSearchParams(token ? { token } : { _xsrf: xsrf() });
    if (type === "pagehide") navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, proof);
  }
  const seated = !!document.currentScript.dataset.seated;
  if (seated) {
    for (const event of ["beforeunload", "pagehide"]) addEventListener(event, leave);
  }

  let notice = null;
  function explain(fault) {
    if (notice?.dataset.fault === fault) return;
    notice?.remove();
    notice = Object.assign(document.createElement("div"), { className: "mx-not-loaded" });
    notice.dataset.fault = fault;
    notice.setAttribute("role", "alert");
    const again = { textContent: "Try again", onclick: () => location.reload() };
    notice.append(
      Object.assign(document.createElement("p"), { textContent: FAULTS[fault] }),
      Object.assign(document.createElement("button"), again),
    );
    document.body.append(notice);
  }

  // A load that is itself a reload only offers another, so a lasting fault starts no loop.
  let mayReload = load === "navigate";
  function startAgain(fault) {
    explain(fault);
    if (mayReload) location.reload();
    mayReload = false;
  }

  const statusOf = (url, options) => fetch(url, options).then((reply) => reply.status, () => null);

  async function kernelFault() {
    const { kernelId, baseUrl } = settings();
    if (!kernelId) return document.readyState === "loading" ? null : "died";
    const options = { cache: "no-store", headers: { "X-XSRFToken": xsrf() ?? "", ...login } };
    const status = await statusOf(`${baseUrl}api/kernels/${kernelId}`, options);
    if (status === 403 && (seated || !xsrf())) return "cookies";
    return status === 404 ? "died" : null;
  }

  // A connection that drops while the page loads would leave it blank for good.
  let stalled = 0;
  new PerformanceObserver((list) => {
    if (list.getEntries().some((entry) => !entry.name.includes("/api/kernels/"))) stalled = 0;
  }).observe({ type: "resource" });

  async function hasStalled() {
    if (document.readyState === "loading") return false;
    if (document.querySelector(".mx-root, .jp-RenderedText") || ++stalled < STALL) return false;
    stalled = 0;
    return ![null, 502, 504].includes(await statusOf(location.href, { method: "HEAD" }));
  }

  // ipywidgets looks for the widget for 2 s, and misses one that comes just as that time ends.
  // That is bad luck on any load, so it earns a reload, but only one in a minute.
  const isMissed = () => !document.querySelector(".mx-root") && document.body.innerText.includes("model not found");
  function tryOnceMore() {
    try {
      mayReload = Date.now() - (sessionStorage["majda-explorer.missed"] ?? 0) > 60000;
      sessionStorage["majda-explorer.missed"] = Date.now();
    } catch {}
    startAgain("stalled");
  }

  let leftAt = -Infinity; // a page that is leaving ends its own kernel
  addEventListener("beforeunload", () => (leftAt = performance.now()));

  async function watch() {
    if (notice?.dataset.fault === "stalled" && document.querySelector(".mx-root")) notice.remove();
    if (document.querySelector(".mx-root[data-ready] [data-verdict]:not([data-verdict=busy])")) {
      return document.documentElement.removeAttribute("data-arriving");
    }
    if (!document.hidden && document.body) {
      // The settings are not yet JSON while they are arriving.
      const fault = await kernelFault().catch(() => null);
      if (fault === "cookies") return explain(fault);
      if (fault && performance.now() - leftAt > 15000) return startAgain(fault);
      if (isMissed()) return tryOnceMore();
      if (await hasStalled()) startAgain("stalled");
    }
    setTimeout(watch, 1000);
  }
  document.documentElement.setAttribute("data-arriving", "");
  setTimeout(watch, 1000);
})();
