/**
 * @file Time in the tube. A film is a simulation's frames, which arrive while it runs. "Seconds" are
 * the viewer's, and t is the model's time. Nothing here needs a browser.
 */

/** @import { Wave } from "./tube_gas.js" */
import { clamp, lastUpTo, mix } from "./numbers.js";
import { unpackLevels, unpackPlaces } from "./tube_gas.js";

/**
 * @typedef {object} FilmFacts What tube.py says of a film.
 * @property {number} serial Each film has its own.
 * @property {number} frames How many the kernel has.
 * @property {string} outcome
 * @property {string} words The outcome as a sentence.
 * @property {string} brief The same in a word or two.
 * @property {boolean} finished Whether the simulation has ended.
 * @property {[number, number] | null} loop The first and last frames of a period that repeats.
 * @property {number} pace Units of t in a second.
 * @property {"front" | "fire"} leader Which of them the speed is that of.
 * @property {boolean} watched Whether a view in the kernel follows the time on show.
 *
 * @typedef {object} Frames Those that have arrived.
 * @property {number[]} t
 * @property {number[]} front How far the leading edge is ahead of the steady wave's.
 * @property {number[]} speed That edge's.
 * @property {number[]} shock Its place on the mesh.
 * @property {(number | null)[]} fire The same, or null while it is out.
 * @property {number} swing The most by which that differs from the steady speed 1.
 * @property {Float64Array} x The mesh, which moves with the front.
 * @property {Float32Array[][]} levels The gas on it.
 *
 * @typedef {FilmFacts & Frames} Film
 *
 * @typedef {object} Playback What is on show, and when.
 * @property {Wave | null} wave
 * @property {string} words The wave's description, or why there is none.
 * @property {Film | null} film
 * @property {number} time Like t, but it does not go back when a period repeats.
 * @property {number} origin Where in the laboratory the steady front was at time 0.
 * @property {number} span Units of x in the tube's width.
 * @property {number} pace Units of t in a second.
 *
 * @typedef {object} Frame A film at one time.
 * @property {Float64Array} x
 * @property {Float32Array[]} levels
 * @property {number} shock
 * @property {number | null} fire
 * @property {number} steady Where the anchor would be without the nudge.
 * @property {number} opacity Of the mark for that.
 *
 * @typedef {object} Snapshot What the camera sees.
 * @property {number} camera Its place in the laboratory.
 * @property {number} front The anchor's place, from the camera.
 * @property {Frame} [frame] There is none for the steady wave.
 */

export const STEADY_PACE = 3.5;
/** The usual span, and its limits when a film's motion asks for another. */
export const [SPAN, MIN_SPAN, MAX_SPAN] = [44, 14, 70];
/** How far the front may get from the camera, as a fraction of the span. */
const MAX_LEAD = 0.2;
/** Seconds on the last frame of a film, before it starts again. */
const HOLD = 1.5;
/** The limits of a saved movie's length, in seconds. */
const [SHORTEST_MOVIE, LONGEST_MOVIE] = [3, 10];

/** @type {(facts: FilmFacts) => Film} */
export const emptyFilm = (facts) => ({
  ...facts,
  t: [],
  front: [],
  speed: [],
  shock: [],
  fire: [],
  swing: 0,
  x: new Float64Array(),
  levels: [],
});

/**
 * Adds what is new in a reply of tube.py. A reply that would leave a gap is ignored.
 * @type {(film: Film, reply: Pick<Film, "t" | "front" | "speed" | "shock" | "fire"> & { start: number }, buffers: DataView[]) => void}
 */
export function addFrames(film, reply, [places, levels]) {
  const known = film.t.length - reply.start;
  if (known < 0) return;
  if (!film.x.length) film.x = unpackPlaces(places);
  for (const name of /** @type {const} */ (["t", "front", "speed", "shock"]))
    film[name].push(...reply[name].slice(known));
  film.fire.push(...reply.fire.slice(known));
  film.levels.push(...unpackLevels(levels, film.x.length).slice(known));
  film.swing = Math.max(...film.speed.map((value) => Math.abs(value - 1)), 1e-3);
}

/** The film, if it has a frame to show. @param {Playback} playback */
export const playableFilm = ({ film }) => (film?.t.length ? film : null);

/** @param {Film} film */
const isComplete = (film) => film.finished && film.t.length === film.frames;

/** @param {Film} film */
const hasRecovered = (film) => isComplete(film) && film.outcome === "recovered";

/**
 * The period that repeats, once all its frames have arrived. In each, the front gets `gain` ahead.
 * @param {Film} film
 */
function loopOf({ loop, t, front }) {
  if (!loop || loop[1] >= t.length) return null;
  const [first, last] = loop;
  return { first, last, start: t[first], period: t[last] - t[first], gain: front[last] - front[first] };
}

/** The last t that can be shown. @param {Film} film */
export const endOf = (film) => film.t[loopOf(film)?.last ?? film.t.length - 1];

/**
 * Where a time falls in the film: at t, `part` of the way from frame i to j, after `turns` periods.
 * @param {Film} film
 * @param {number} time
 */
export function locate(film, time) {
  const loop = loopOf(film);
  const turns = loop ? Math.max((time - loop.start) / loop.period, 0) : 0;
  const t = Math.min(time - (loop ? Math.floor(turns) * loop.period : 0), endOf(film));
  const i = lastUpTo(film.t, t);
  const j = Math.min(i + 1, film.t.length - 1);
  const part = j > i ? clamp((t - film.t[i]) / (film.t[j] - film.t[i]), 0, 1) : 0;
  return { t, i, j, part, turns };
}

/** @type {(film: Film, time: number) => number} */
export function speedAt(film, time) {
  const { i, j, part } = locate(film, time);
  return mix(film.speed[i], film.speed[j], part);
}

/**
 * A mark's place between two frames. One that leaps to another fire or shock does not cross the gap.
 * @type {(from: number, to: number, part: number) => number}
 */
function placeBetween(from, to, part) {
  const isLeap = Math.abs(to - from) > 2 + Math.min(Math.abs(from), Math.abs(to)) / 4;
  return mix(from, to, isLeap ? Math.round(part) : part);
}

/** The span that suits a film's motion. @param {Film | null} film */
export function spanFor(film) {
  const loop = film && loopOf(film);
  if (!loop) return SPAN;
  const path = film.front.slice(loop.first, loop.last);
  const least = clamp(film.pace, MIN_SPAN, SPAN); // the fuel should take a second to cross
  return clamp(10 * (Math.max(...path) - Math.min(...path)), least, MAX_SPAN);
}

/**
 * Plays on for some seconds. The span, and the pace once a wave is steady, change gradually.
 * @type {(playback: Playback, seconds: number) => void}
 */
export function advance(playback, seconds) {
  const film = playableFilm(playback);
  const isSteady = !film || (hasRecovered(film) && playback.time >= endOf(film));
  const ease = 1 - Math.exp(-3 * seconds);
  playback.pace = isSteady ? mix(playback.pace, STEADY_PACE, ease) : film.pace;
  playback.time += seconds * playback.pace;
  const span = spanFor(film);
  playback.span = Math.abs(span - playback.span) < 0.05 ? span : mix(playback.span, span, ease);
  if (isSteady || loopOf(film)) return;
  // Wait at the last frame for more, or else start again after a pause.
  if (!isComplete(film)) playback.time = Math.min(playback.time, endOf(film));
  else if (playback.time > endOf(film) + HOLD * film.pace) playback.time = film.t[0];
}

/**
 * The camera moves at the front's mean speed, and follows it if it would get too far away.
 * @type {(playback: Playback) => Snapshot}
 */
export function snapshotOf(playback) {
  const { time, origin, span } = playback;
  const film = playableFilm(playback);
  if (!film) return { front: 0, camera: origin + time };
  const { t, i, j, part, turns } = locate(film, time);
  const loop = loopOf(film);
  const gain = loop?.gain ?? 0;
  const lead = mix(film.front[i], film.front[j], part) - (turns % 1) * gain;
  // Once a wave has recovered, the camera closes on its front, and the mark of the old one fades.
  const opacity = hasRecovered(film) ? Math.exp((t - time) / STEADY_PACE) : 1;
  const front = opacity * MAX_LEAD * span * Math.tanh(lead / (MAX_LEAD * span));
  const elapsed = loop || film.outcome === "recovered" ? time : t;
  const levels = film.levels[i].map((row, r) => row.map((value, k) => mix(value, film.levels[j][r][k], part)));
  const shock = placeBetween(film.shock[i], film.shock[j], part);
  const [lit, next] = [film.fire[i], film.fire[j]];
  const fire = lit === null ? null : placeBetween(lit, next ?? lit, part);
  return {
    front,
    camera: origin + elapsed + turns * gain + lead - front,
    frame: { x: film.x, levels, shock, fire, steady: front - lead, opacity },
  };
}

/**
 * The times that a saved movie covers, and its length in seconds. A gallop is shown for whole periods,
 * so that the movie can repeat. Another film is shown from its start, faster if it is long.
 * @type {(playback: Playback) => { start: number, length: number, seconds: number }}
 */
export function planMovie(playback) {
  const film = playableFilm(playback);
  if (!film) return { start: playback.time, length: SHORTEST_MOVIE * STEADY_PACE, seconds: SHORTEST_MOVIE };
  const loop = loopOf(film);
  const length = loop ? loop.period * Math.ceil((SHORTEST_MOVIE * film.pace) / loop.period) : endOf(film) - film.t[0];
  const start = loop ? loop.start + 3 * length : film.t[0]; // late enough for the speed's trace to be full
  return { start, length, seconds: clamp(length / film.pace, SHORTEST_MOVIE, LONGEST_MOVIE) };
}
