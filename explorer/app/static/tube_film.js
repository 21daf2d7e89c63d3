// Time in the tube: the frames of a film as they arrive, and the moment that is on show.

const STEADY_PACE = 3.5; // units of t in a second
const SPAN = 44; // units of x in the tube's width, unless a film's motion asks for another
const [CLOSEST, WIDEST] = [14, 70];
const LEASH = 0.2; // of the width: how far the front may stray before the camera goes with it
const HOLD = 1.5; // seconds on the last frame of a film that is then shown again

const emptyFilm = (facts) => ({ ...facts, t: [], front: [], speed: [], levels: [] });

// Adds what is new in a reply of tube.py.
function addFrames(film, { start, t, front, speed }, [places, levels]) {
  const known = film.t.length - start;
  if (known < 0) return;
  film.x ??= unpackPlaces(places);
  const arrived = { t, front, speed, levels: unpackLevels(levels, film.x.length) };
  for (const [name, values] of Object.entries(arrived)) film[name].push(...values.slice(known));
  film.swing = Math.max(...film.speed.map((value) => Math.abs(value - 1)), 1e-3);
}

const isWhole = (film) => film.finished && film.t.length === film.frames;

// The start, the length and the front's gain of the period that repeats, once it has arrived.
function loopOf(film) {
  if (!film.loop || film.loop[1] >= film.t.length) return null;
  const [i, j] = film.loop;
  return { start: film.t[i], period: film.t[j] - film.t[i], gain: film.front[j] - film.front[i] };
}

// The last time that can be scrubbed to.
const endOf = (film) => film.t[loopOf(film) ? film.loop[1] : film.t.length - 1];

// Where a time falls in the film: between frames i and j, with what whole periods have gained.
function locate(film, time) {
  const loop = loopOf(film);
  const turns = loop ? Math.max((time - loop.start) / loop.period, 0) : 0;
  const t = Math.min(time - (loop ? Math.floor(turns) * loop.period : 0), endOf(film));
  const i = lastUpTo(film.t, t);
  const j = Math.min(i + 1, film.t.length - 1);
  const part = j > i ? clamp((t - film.t[i]) / (film.t[j] - film.t[i]), 0, 1) : 0;
  const gain = loop?.gain ?? 0;
  return { t, i, j, part, gained: Math.floor(turns) * gain, drift: turns * gain };
}

function speedAt(film, time) {
  const { i, j, part } = locate(film, time);
  return mix(film.speed[i], film.speed[j], part);
}

// The width of tube that suits a film's motion.
function spanFor(film) {
  if (!film || !loopOf(film)) return SPAN;
  const path = film.front.slice(film.loop[0], film.loop[1]);
  const closest = clamp(film.pace, CLOSEST, SPAN); // the fuel should take a second to cross
  return clamp(10 * (Math.max(...path) - Math.min(...path)), closest, WIDEST);
}

// A showing is what is on show and when: { wave, film, time, origin, span, pace }.
// `origin` is where in the laboratory the steady front was at time 0.
const hasFrames = ({ film }) => film?.t.length > 0;

function advance(showing, seconds) {
  const { film } = showing;
  const settled = !hasFrames(showing) || (isWhole(film) && film.outcome === "recovered" && showing.time >= endOf(film));
  const ease = 1 - Math.exp(-3 * seconds);
  showing.pace = settled ? mix(showing.pace, STEADY_PACE, ease) : film.pace;
  showing.time += seconds * showing.pace;
  const span = spanFor(film);
  showing.span = Math.abs(span - showing.span) < 0.05 ? span : mix(showing.span, span, ease);
  if (settled || loopOf(film)) return;
  if (!isWhole(film)) showing.time = Math.min(showing.time, endOf(film)); // wait for more
  else if (showing.time > endOf(film) + HOLD * film.pace) showing.time = film.t[0];
}

// What the camera sees. `front` and `steady` are the places of the front and of the steady wave's,
// and `camera` is its own place in the laboratory.
function momentOf(showing) {
  const { film, time, origin, span } = showing;
  if (!hasFrames(showing)) return { front: 0, camera: origin + time };
  const { t, i, j, part, gained, drift } = locate(film, time);
  const lead = mix(film.front[i], film.front[j], part) + gained - drift;
  // Once a wave has recovered, the camera closes on its front, and the mark of the old one fades.
  const recent = isWhole(film) && film.outcome === "recovered" ? Math.exp((t - time) / STEADY_PACE) : 1;
  const front = recent * LEASH * span * Math.tanh(lead / (LEASH * span));
  const goesOn = loopOf(film) || film.outcome === "recovered";
  return {
    t,
    front,
    recent,
    steady: front - lead,
    camera: origin + (goesOn ? time : t) + drift + lead - front,
    speed: mix(film.speed[i], film.speed[j], part),
    x: film.x,
    levels: film.levels[i].map((row, r) => row.map((value, k) => mix(value, film.levels[j][r][k], part))),
  };
}
