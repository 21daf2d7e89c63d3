/**
 * @file Mirrors the trail into the address and the browser's history, with an entry for each point.
 * A "navigation" is one use of the browser's Back or Forward.
 */

import { report } from "./dom.js";
import { readStorage, writeStorage } from "./storage.js";

/**
 * @typedef {[query: string, note: string]} Point
 *
 * @typedef {object} Entry What we keep in an entry of the history.
 * @property {number} index Of its point in the trail.
 * @property {string} point That point's query.
 * @property {number} behind How many entries before it hold the points before it.
 *
 * @typedef {object} Place Where the kernel says that the page is.
 * @property {number} cursor The index of the present point.
 * @property {string} query For the address.
 * @property {Record<string, string>} view
 * @property {boolean} is_new_trail Whether the trail has been replaced by another.
 * @property {number} navigation The last navigation that the kernel has followed.
 */

/** Entries made at once. Browsers keep about 50. */
const MAX_NEW_ENTRIES = 30;
/**
 * Safari refuses more than 100 changes of the history in 10 to 30 s. Entries for earlier points stop
 * well short of that, which leaves the rest for the address.
 */
const RATE_LIMIT = { changes: 62, ms: 30000 };

/** The key for an address that the browser refused to show. A reload should still open it. */
const pendingKey = () => `majda-explorer.address:${location.pathname}`;

/** The query of the present place, even if the address bar is out of date. */
export function currentQuery() {
  try {
    const pending = JSON.parse(readStorage("sessionStorage", pendingKey()) ?? "null");
    if (pending?.shown === location.search) return pending.query;
  } catch (error) {
    report("the stored address is damaged", error);
  }
  return location.search;
}

/** @returns {Entry | undefined} */
const currentEntry = () => history.state?.majda;

/**
 * @param {(entry: Entry & { navigation: number }) => void} onTravel Is called with the entry that a navigation has led to.
 * @param {AbortSignal} signal
 */
export function mirrorHistory(onTravel, signal) {
  // A reload needs the theme, and in a frame, which may have no cookies, the token.
  const theme = location.search.match(/\btheme=[^&]*/)?.[0];
  const token = document.body.dataset.token && `token=${document.body.dataset.token}`;
  let previous = currentEntry();
  let entriesAhead = 0;
  let navigations = 0;
  let lastFollowed = 0;
  let hasWritten = false;
  let queue = Promise.resolve();
  /** @type {number[]} */
  let changeTimes = [];
  /** @type {(() => void) | null} Set while a jump of our own is under way. */
  let onJumped = null;
  /** @type {[Place, Point[]] | null} The newest change, if the browser refused it. */
  let refused = null;

  function reportTravel() {
    const entry = currentEntry();
    if (entry && navigations > lastFollowed) onTravel({ ...entry, navigation: navigations });
  }

  function onPopState() {
    const [from, to] = [previous, currentEntry()];
    previous = to;
    const sameRun = from && to && from.index - from.behind === to.index - to.behind;
    entriesAhead = sameRun ? Math.max(entriesAhead + from.index - to.index, 0) : 0;
    if (onJumped) return onJumped();
    if (to) navigations++;
    reportTravel();
  }

  /** Goes to the entry for this point, if the history has one. @param {number} cursor */
  async function jumpTo(cursor) {
    const here = currentEntry();
    const by = here ? cursor - here.index : 0;
    if (!here || !by || by < -here.behind || by > entriesAhead) return;
    await new Promise((done) => {
      onJumped = () => done(null);
      setTimeout(done, 1000); // the browser may have dropped so old an entry
      history.go(by);
    });
    onJumped = null;
  }

  /** @type {(place: Place, points: Point[]) => Promise<void>} */
  async function follow({ cursor, query, view, is_new_trail, navigation }, points) {
    /** @type {(method: "pushState" | "replaceState", index: number, behind: number) => void} */
    function write(method, index, behind) {
      const entry = { index, behind, point: points[index][0] };
      const own = index === cursor ? [query] : [entry.point, `${new URLSearchParams(view)}`];
      const search = [...own, theme, token].filter(Boolean).join("&");
      const url = new URL(location.pathname + (search && `?${search}`), location.href);
      history[method]({ majda: entry }, "", url);
      // When it refuses, Safari throws, but Chrome only does nothing.
      if (currentEntry()?.index !== index || location.href !== url.href) throw new Error("the history was not changed");
      changeTimes.push(performance.now());
      [previous, hasWritten, lastFollowed] = [entry, true, navigation];
    }

    if (navigation < navigations) return; // the user has pressed Back again since
    const [isFirst, followsNavigation] = [!hasWritten, navigation > lastFollowed];
    if (!(isFirst || followsNavigation || is_new_trail)) await jumpTo(cursor);
    if (navigation < navigations) return;
    const here = currentEntry();
    const onTrail = here && !is_new_trail && points[here.index]?.[0] === here.point;
    if (followsNavigation || (onTrail && here.index === cursor)) {
      // A new entry in answer to Back would keep the user from ever leaving.
      return write("replaceState", cursor, here?.index === cursor ? here.behind : 0);
    }
    changeTimes = changeTimes.filter((time) => performance.now() - time < RATE_LIMIT.ms);
    const allowed = Math.min(MAX_NEW_ENTRIES, Math.max(RATE_LIMIT.changes - changeTimes.length - 1, 0));
    const continues = onTrail && !isFirst && here.index < cursor && cursor - here.index <= allowed + 1;
    const [start, behind] = continues ? [here.index + 1, here.behind + 1] : [Math.max(cursor - allowed, 0), 0];
    for (let index = start; index <= cursor; index++) {
      write(isFirst && index === start ? "replaceState" : "pushState", index, behind + index - start);
    }
    entriesAhead = 0;
  }

  /** @type {(place: Place, points: Point[]) => Promise<void>} */
  async function attempt(place, points) {
    refused = null;
    try {
      await follow(place, points);
    } catch (error) {
      report("the browser refused to change its history, so that will be tried again", error);
      refused = [place, points];
    }
    const pending = refused && JSON.stringify({ shown: location.search, query: place.query });
    writeStorage("sessionStorage", pendingKey(), pending);
  }

  addEventListener("popstate", onPopState, { signal });
  return {
    firstIndex: previous?.index,
    reportTravel,
    /** @type {(place: Place, points: Point[]) => void} */
    follow(place, points) {
      queue = queue.then(() => attempt(place, points));
    },
    retry() {
      queue = queue.then(() => (refused ? attempt(...refused) : undefined));
    },
  };
}
