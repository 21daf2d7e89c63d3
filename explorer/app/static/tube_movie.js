/** @file Saves a few seconds of the tube as a movie for a slide, under its verdict and parameters. */

/** @import { Playback } from "./tube_film.js" */
import { createContext, download, pause } from "./dom.js";
import { planMovie, spanFor } from "./tube_film.js";
import { createPainter, FAINT, INK, WALL } from "./tube_paint.js";

const MOVIE = { width: 1280, height: 360, heading: 88, em: 20, rate: 30 };
const MOVIE_TYPES = ["video/mp4;codecs=avc1", "video/webm;codecs=vp8", "video/webm", "video/mp4"];

/** @type {(playing: Playback, summary: string, family: string, mimeType: string, signal: AbortSignal) => Promise<Blob>} */
async function recordMovie(playing, summary, family, mimeType, signal) {
  const { width, height, heading, em, rate } = MOVIE;
  const playback = { ...playing, span: spanFor(playing.film) }; // the sliders may move meanwhile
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

  const stream = ctx.canvas.captureStream(rate);
  const recorder = new MediaRecorder(stream, { mimeType, videoBitsPerSecond: 4e6 });
  /** @type {Blob[]} */
  const parts = [];
  recorder.ondataavailable = ({ data }) => parts.push(data);
  const stopped = new Promise((done) => recorder.addEventListener("stop", done));
  recorder.start();
  const began = performance.now();
  for (let part = 0; part < 1 && !signal.aborted; part = (performance.now() - began) / 1000 / seconds) {
    playback.time = start + part * length;
    paint(playback, length / seconds / rate / 2);
    ctx.drawImage(tube, 0, heading);
    await pause(1000 / rate);
  }
  recorder.stop();
  await stopped;
  for (const track of stream.getTracks()) track.stop();
  return new Blob(parts, { type: mimeType.split(";")[0] });
}

/**
 * Throws an error whose message ends the sentence "No movie was saved: …".
 * @type {(playback: Playback, summary: string, family: string, signal: AbortSignal) => Promise<void>}
 */
export async function saveMovie(playback, summary, family, signal) {
  const mimeType = MOVIE_TYPES.find((type) => window.MediaRecorder?.isTypeSupported(type));
  if (!mimeType) throw new Error("this browser cannot record one");
  const movie = await recordMovie(playback, summary, family, mimeType, signal);
  if (signal.aborted) return;
  if (!movie.size) throw new Error("this browser recorded nothing");
  download(`detonation.${movie.type.split("/")[1]}`, movie);
}
