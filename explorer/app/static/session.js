// The browser's half of session.py. sessionStorage belongs to one tab; a duplicate gets a copy.

const LARGEST = 8e6; // bytes of a record, which must fit in one websocket message

function keepSession(root, send, recovery, signal) {
  const key = `majda-explorer.session:${location.pathname}`;
  const mirror = mirrorTrail((entry) => send("travel", entry), signal);
  recovery.addEventListener("tick", mirror.retry, { signal });
  let record = null;
  let serial = 0;
  let warned = false;

  function store() {
    for (const attempt of [record, { ...record, replaced: [] }]) {
      try {
        const text = JSON.stringify(attempt);
        if (new Blob([text]).size <= LARGEST) return sessionStorage.setItem(key, text);
      } catch {} // full or forbidden; any older record stays
    }
    if (warned || !(record.draft || record.trail.some(([, note]) => note))) return;
    warned = true;
    send("unkept");
  }

  function receive(message) {
    if (!message.whole && (!record || message.serial !== serial + 1)) return send("repeat");
    serial = message.serial;
    const next = { version: message.version, cursor: message.cursor };
    for (const [name, [at, gone, added]] of Object.entries(message.splices)) {
      const old = message.whole ? [] : record[name];
      next[name] = [...old.slice(0, at), ...added, ...old.slice(at + gone)];
    }
    const draft = record?.draft;
    const waits = draft && record.cursor === next.cursor && next.trail[draft.index][1] !== draft.note;
    if (waits && !message.another) next.draft = draft;
    record = next;
    store();
    mirror.follow(message, record.trail);
  }

  // A note reaches the kernel only when its box is left, and only if there is a connection.
  root.addEventListener("input", ({ target }) => {
    if (!record || !target.matches(".mx-note textarea")) return;
    record.draft = { index: record.cursor, note: target.value };
    store();
  }, { signal });

  function arrive() {
    let text = "";
    try {
      text = sessionStorage.getItem(key) ?? "";
    } catch {}
    const data = new TextEncoder().encode(text).slice(0, LARGEST);
    send("arrive", { query: trueQuery(), index: mirror.index }, data.length ? [data.buffer] : []);
    mirror.report();
  }

  return { receive, arrive };
}
