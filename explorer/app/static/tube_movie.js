/**
 * @file Saves a few seconds of the tube as a movie for a slide, under its verdict and parameters.
 * It is made frame by frame, with no clock, since a hidden tab's timers are slowed.
 */

/** @import { Playback } from "./tube_film.js" */
import { createContext, download, report } from "./dom.js";
import { isCanvasReadable, SCRAMBLED } from "./readback.js";
import { planMovie, spanFor } from "./tube_film.js";
import { encodeMp4 } from "./tube_mp4.js";
import { createPainter, FAINT, INK, WALL } from "./tube_paint.js";
import { encodeWebm } from "./tube_webm.js";

/** @typedef {{ width: number, height: number, rate: number }} Format */

const MOVIE = { width: 1280, height: 360, heading: 88, em: 20, rate: 30 };

/**
 * Yields one canvas again and again, with the next frame on it.
 * @type {(playback: Playback, summary: string, family: string, signal: AbortSignal) => Generator<HTMLCanvasElement>}
 */
function* drawFrames(playback, summary, family, signal) {
  const { width, height, heading, em, rate } = MOVIE;
  const { start, length, seconds } = planMovie(playback);
  const ctx = createContext(width, height, { alpha: false });
  const tube = createContext(width, height - heading, { alpha: false }).canvas;
  const paint = createPainter(tube, em, family);
  ctx.fillStyle = WALL;
  ctx.fillRect(0, 0, width, heading);
  Object.assign(ctx, { fillStyle: INK, font: `600 ${1.2 * em}px ${family}` });
  const fits = Math.min(1, (width - em) / ctx.measureText(summary).width); // a formula may be long
  ctx.font = `600 ${1.2 * em * Math.sqrt(fits)}px ${family}`;
  ctx.fillText(summary, em / 2, 1.8 * em, width - em);
  Object.assign(ctx, { fillStyle: FAINT, font: `${em}px ${family}` });
  ctx.fillText(playback.film?.words ?? "The steady wave, undisturbed.", em / 2, 3.4 * em, width - em);

  const count = Math.round(seconds * rate);
  for (let n = 0; n < count && !signal.aborted; n++) {
    paint({ ...playback, time: start + (n / count) * length }, length / count / 2);
    ctx.drawImage(tube, 0, heading);
    yield ctx.canvas;
  }
}

/**
 * Throws an error whose message ends the sentence "No movie was saved: …".
 * @type {(playback: Playback, summary: string, family: string, signal: AbortSignal) => Promise<void>}
 */
export async function saveMovie(playing, summary, family, signal) {
  const playback = { ...playing, span: spanFor(playing.film) }; // the sliders may move meanwhile
  if (!(await isCanvasReadable())) throw new Error(SCRAMBLED);
  const frames = () => drawFrames(playback, summary, family, signal);
  const mp4 = await encodeMp4(frames(), MOVIE).catch((error) => report("the movie is saved as WebM instead", error));
  const movie = mp4 ?? (await encodeWebm(frames(), MOVIE));
  if (signal.aborted) return;
  if (!movie) throw new Error(`this browser cannot record one${isSecureContext ? "" : " from an http address"}`);
  download(`detonation.${movie.type.split("/")[1]}`, movie);
}
