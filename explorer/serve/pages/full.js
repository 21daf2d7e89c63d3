/** @file Loads the page once the server has room. */

async function retry() {
  try {
    const reply = await fetch(location.href, { method: "HEAD" });
    if (reply.status < 500) return location.reload();
  } catch (error) {
    console.warn("The server is out of reach:", error);
  }
  setTimeout(retry, 2000 + 1000 * Math.random());
}
setTimeout(retry, 500);
