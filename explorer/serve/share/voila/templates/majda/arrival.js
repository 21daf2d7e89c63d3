// What the page needs before its widgets exist.
(() => {
  const STALL = 30; // seconds of loading without progress, after which it starts again
  const settings = () => JSON.parse(document.getElementById("jupyter-config-data")?.text ?? "{}");

  // Voilà's request to end the kernel is refused unless this cookie exists.
  const xsrf = () => document.cookie.match(/(?:^|; )_xsrf=([^;]*)/)?.[1];
  if (!xsrf()) {
    const bytes = crypto.getRandomValues(new Uint8Array(16));
    const token = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
    document.cookie = `_xsrf=${token}; path=/; SameSite=Strict`;
  }

  // The cookie lets a reload take over this page's seat. Phones may send only the second event.
  function leave({ type }) {
    const { kernelId, baseUrl } = settings();
    if (!kernelId) return;
    document.cookie = `majda-left-${kernelId}=1; path=${baseUrl}; max-age=180; SameSite=Lax`;
    const proof = new URLSearchParams({ _xsrf: xsrf() });
    if (type === "pagehide") navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, proof);
  }
  if (document.currentScript.dataset.seated) {
    for (const event of ["beforeunload", "pagehide"]) addEventListener(event, leave);
  }

  // A connection that drops while the page loads would leave it blank for good.
  let stalled = 0;
  new PerformanceObserver(() => (stalled = 0)).observe({ type: "resource" });
  const watch = setInterval(async () => {
    if (document.querySelector(".mx-root, .jp-RenderedText")) return clearInterval(watch);
    if (document.hidden || document.readyState === "loading" || ++stalled < STALL) return;
    stalled = 0;
    const reply = await fetch(location.href, { method: "HEAD" }).catch(() => null);
    if (reply && ![502, 504].includes(reply.status)) location.reload();
  }, 1000);
})();
