// Mirrors the trail into the address and the browser's history, for session.js.

const RUN = 30; // history entries made at once; browsers keep about 50
// Safari refuses more than 100 changes of the history in 10 to 30 s. Entries for earlier points
// stop well short of that, which leaves the rest for the address.
const [SPARE_CHANGES, SPAN] = [62, 30000];

// An address that the browser has refused is noted, so that a reload still opens the right place.
const OWED = `majda-explorer.address:${location.pathname}`;

function owe(query) {
  try {
    if (query === null) sessionStorage.removeItem(OWED);
    else sessionStorage.setItem(OWED, JSON.stringify({ shown: location.search, query }));
  } catch {}
}

function trueQuery() {
  try {
    const { shown, query } = JSON.parse(sessionStorage.getItem(OWED));
    if (shown === location.search) return query;
  } catch {} // nothing is owed
  return location.search;
}

// One history entry for each point of the trail. An entry's `behind` counts the entries before it
// that hold the points before it.
function mirrorTrail(travel, signal) {
  let ahead = 0;
  let landed = null; // set while a jump of our own is under way
  let queue = Promise.resolve();
  let trip = 0;
  let answered = 0;
  let first = true;
  let changes = []; // the times of the recent ones
  let refused = null; // the newest change, if the browser would not make it
  const entry = () => history.state?.majda;
  const theme = location.search.match(/\btheme=[^&]*/)?.[0]; // the server's, which a reload needs
  const { token } = document.body.dataset; // so does this, in a frame, which may have no cookies
  const join = (...parts) => parts.filter(Boolean).join("&");
  const address = (query) => `${location.pathname}?${join(query, theme, token && `token=${token}`)}`.replace(/\?$/, "");

  function report() {
    if (entry() && trip > answered) travel({ ...entry(), trip });
  }

  let previous = entry();
  addEventListener("popstate", () => {
    const [from, to] = [previous, (previous = entry())];
    const along = from && to && from.index - from.behind === to.index - to.behind;
    ahead = along ? Math.max(ahead + from.index - to.index, 0) : 0;
    if (landed) return landed();
    if (to) trip++;
    report();
  }, { signal });

  async function jump(by) {
    await new Promise((done) => {
      landed = done;
      setTimeout(done, 1000); // the browser may have dropped so old an entry
      history.go(by);
    });
    landed = null;
  }

  async function follow({ cursor, query, view, another, trip: seen }, points) {
    if (seen < trip) return; // the user has pressed Back again since
    const write = (method, index, behind, url) => {
      const majda = { index, behind, point: points[index][0] };
      const target = new URL(address(url ?? join(majda.point, `${new URLSearchParams(view)}`)), location);
      history[method]({ majda }, "", target);
      // Safari throws, but Chrome only does nothing.
      if (entry()?.index !== index || location.href !== target.href) throw new Error("the history was not changed");
      changes.push(performance.now());
      [previous, first, answered] = [majda, false, seen];
    };
    const [arriving, travelled] = [first, seen > answered];
    const by = cursor - entry()?.index;
    if (!(arriving || travelled || another) && by && -entry().behind <= by && by <= ahead) await jump(by);
    if (seen < trip) return;
    const here = entry();
    const same = here && !another && points[here.index]?.[0] === here.point;
    if (travelled || (same && here.index === cursor)) {
      // Adding an entry in answer to Back would trap the user.
      return write("replaceState", cursor, here?.index === cursor ? here.behind : 0, query);
    }
    changes = changes.filter((time) => performance.now() - time < SPAN);
    const run = Math.min(RUN, Math.max(SPARE_CHANGES - changes.length - 1, 0));
    const onward = same && !arriving && here.index < cursor && cursor - here.index <= run + 1;
    const start = onward ? here.index + 1 : Math.max(cursor - run, 0);
    for (let index = start; index <= cursor; index++) {
      const behind = index - start + (onward ? here.behind + 1 : 0);
      const method = arriving && index === start ? "replaceState" : "pushState";
      write(method, index, behind, index === cursor ? query : null);
    }
    ahead = 0;
  }

  async function attempt(message, points) {
    refused = null;
    try {
      await follow(message, points);
      owe(null);
    } catch {
      owe(message.query);
      refused = [message, points];
    }
  }

  const enqueue = (step) => (queue = queue.then(step));
  return {
    index: entry()?.index,
    report,
    follow: (message, points) => enqueue(() => attempt(message, points)),
    retry: () => enqueue(() => refused && attempt(...refused)),
  };
}
