/**
 * @file The browser's half of session.py. It keeps the trail in sessionStorage, which belongs to one
 * tab and survives a reload. A duplicated tab gets a copy.
 */

/** @import { Recovery } from "../../serve/share/voila/templates/majda/recovery.js" */
/** @import { Place, Point } from "./history.js" */
/** @import { Model } from "./widget.js" */
import { currentQuery, mirrorHistory } from "./history.js";
import { readStorage, writeStorage } from "./storage.js";
import { send } from "./widget.js";

/**
 * @typedef {object} Stored
 * @property {number} version
 * @property {number} cursor The index of the present point.
 * @property {Point[]} trail
 * @property {Point[]} replaced The trail that the Restore button brings back.
 * @property {{ index: number, note: string }} [draft] A note that the kernel does not have yet.
 *
 * @typedef {[at: number, removed: number, added: Point[]]} Splice
 *
 * @typedef {object} Changes
 * @property {number} version
 * @property {number} serial Counts these messages, so that a lost one is noticed.
 * @property {boolean} full Whether the splices start from empty trails.
 * @property {Record<"trail" | "replaced", Splice>} splices
 */

/** The bytes in a record, which must fit in one websocket message. */
const MAX_BYTES = 8e6;

/**
 * Returns the record after the kernel's changes.
 * @type {(old: Stored | null, message: Changes & Place) => Stored}
 */
export function applyChanges(old, { version, cursor, full, is_new_trail, splices }) {
  /** @param {"trail" | "replaced"} name */
  function spliced(name) {
    const [at, removed, added] = splices[name];
    const points = old && !full ? old[name] : [];
    return [...points.slice(0, at), ...added, ...points.slice(at + removed)];
  }
  const next = { version, cursor, trail: spliced("trail"), replaced: spliced("replaced") };
  const draft = old?.cursor === cursor && !is_new_trail ? old.draft : undefined;
  return draft && next.trail[draft.index][1] !== draft.note ? { ...next, draft } : next;
}

/**
 * @param {Model} model
 * @param {HTMLElement} root
 * @param {Recovery} recovery
 * @param {AbortSignal} signal
 */
export function mirrorSession(model, root, recovery, signal) {
  const key = `majda-explorer.session:${location.pathname}`;
  const history = mirrorHistory((entry) => send(model, { type: "travel", ...entry }), signal);
  /** @type {Stored | null} */
  let record = null;
  let serial = 0;
  let hasWarned = false;

  /** If neither attempt fits, the older record stays. @param {Stored} record */
  function store(record) {
    for (const attempt of [record, { ...record, replaced: [] }]) {
      const text = JSON.stringify(attempt);
      if (new Blob([text]).size <= MAX_BYTES && writeStorage("sessionStorage", key, text)) return;
    }
    const hasNotes = record.draft || record.trail.some(([, note]) => note);
    if (hasWarned || !hasNotes) return;
    hasWarned = true;
    send(model, { type: "not-stored" });
  }

  /** A note reaches the kernel only when its box is left, and only if there is a connection. @param {Event} event */
  function storeDraft({ target }) {
    if (!(record && target instanceof HTMLTextAreaElement && target.closest(".mx-note"))) return;
    record.draft = { index: record.cursor, note: target.value };
    store(record);
  }

  root.addEventListener("input", storeDraft, { signal });
  recovery.addEventListener("tick", history.retry, { signal });
  return {
    /** Sends the kernel the address and the stored record. */
    open() {
      const data = new TextEncoder().encode(readStorage("sessionStorage", key) ?? "").slice(0, MAX_BYTES);
      const message = { type: "arrive", query: currentQuery(), index: history.firstIndex };
      send(model, message, data.length ? [data.buffer] : []);
      history.reportTravel();
    },
    /** @param {Changes & Place} message */
    receive(message) {
      const isNext = record && message.serial === serial + 1;
      if (!(message.full || isNext)) return send(model, { type: "repeat" });
      serial = message.serial;
      record = applyChanges(record, message);
      store(record);
      history.follow(message, record.trail);
    },
  };
}
