/** @file What a dashboard can learn from its server without the widgets. */

/** @import { KernelStatus } from "./recovery_states.js" */

/** The errors for a dead network, a timeout (two names), and a proxy's error page in place of JSON. */
const NO_ANSWER = ["TypeError", "TimeoutError", "AbortError", "SyntaxError"];

/** The cookie that Jupyter's server checks against forged requests, if it is set. */
export const xsrfCookie = () => document.cookie.match(/(?:^|; )_xsrf=([^;]*)/)?.[1];

/**
 * Voilà's settings, which are empty until that part of the page has arrived.
 * @returns {Partial<Record<"baseUrl" | "kernelId", string>>}
 */
export function pageSettings() {
  const settings = document.getElementById("jupyter-config-data");
  return settings?.nextSibling ? JSON.parse(settings.textContent) : {};
}

/** The error that plain Voilà shows in place of the widget, if any. */
export const cellError = () => document.querySelector(".jp-RenderedText")?.textContent;

/** Whether that error says that the kernel died while it ran the cell. */
export const diedInCell = () => !!cellError()?.includes("An exception occurred at the server");

/**
 * Asks the server about this page's kernel. Null means that it gave no answer within `seconds`.
 * @type {(seconds: number) => Promise<KernelStatus | null>}
 */
export async function fetchKernelStatus(seconds) {
  const { baseUrl, kernelId } = pageSettings();
  if (!kernelId || diedInCell()) return "gone";
  const [{ token }, xsrf] = [document.body.dataset, xsrfCookie()];
  const headers = new Headers();
  if (xsrf) headers.set("X-XSRFToken", xsrf); // JupyterHub asks for it even with a GET
  if (token) headers.set("Authorization", `token ${decodeURIComponent(token)}`); // a frame may have no cookies
  try {
    const signal = AbortSignal.timeout(1000 * seconds);
    const reply = await fetch(`${baseUrl}api/kernels/${kernelId}`, { cache: "no-store", headers, signal });
    const { execution_state } = await reply.json();
    if (reply.status === 403) return "forbidden";
    if (reply.status === 404 || execution_state === "dead") return "gone";
    if (!reply.ok) return null;
    return execution_state === "busy" ? "busy" : "alive";
  } catch (error) {
    if (!NO_ANSWER.includes(error.name)) console.error("The kernel's status could not be read:", error);
    return null;
  }
}
