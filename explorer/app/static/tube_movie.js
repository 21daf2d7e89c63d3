// A few seconds of the tube as a movie for a slide, under its verdict and parameters.

const MOVIE = { width: 1280, height: 360, heading: 88, em: 20, rate: 30 };
const MOVIE_TYPES = ["video/mp4;codecs=avc1", "video/webm;codecs=vp8", "video/webm", "video/mp4"];
const [SHORTEST, LONGEST] = [3, 10]; // seconds

const movieType = () => MOVIE_TYPES.find((type) => window.MediaRecorder?.isTypeSupported(type));

// A gallop is shown for whole periods, so that the movie can repeat. Another film is shown from
// its start, faster if it is long.
function planMovie(showing) {
  if (!hasFrames(showing)) return { start: showing.time, length: SHORTEST * STEADY_PACE, seconds: SHORTEST };
  const { film } = showing;
  const loop = loopOf(film);
  const length = loop ? loop.period * Math.ceil((SHORTEST * film.pace) / loop.period) : endOf(film) - film.t[0];
  const start = loop ? loop.start + 3 * length : film.t[0];
  return { start, length, seconds: clamp(length / film.pace, SHORTEST, LONGEST) };
}

async function recordMovie(onShow, summary, family, signal) {
  const { width, height, heading, em, rate } = MOVIE;
  const showing = { ...onShow, span: spanFor(onShow.film) }; // the sliders may move meanwhile
  const { start, length, seconds } = planMovie(showing);
  const [screen, tube] = [newCanvas(width, height), newCanvas(width, height - heading)];
  const [pen, paint] = [screen.getContext("2d", { alpha: false }), tubePainter(tube, em, family)];
  pen.fillStyle = WALL;
  pen.fillRect(0, 0, width, heading);
  Object.assign(pen, { fillStyle: INK, font: `600 ${1.2 * em}px ${family}` });
  const fits = Math.min(1, (width - em) / pen.measureText(summary).width); // a formula may be long
  pen.font = `600 ${1.2 * em * Math.sqrt(fits)}px ${family}`;
  pen.fillText(summary, em / 2, 1.8 * em, width - em);
  Object.assign(pen, { fillStyle: FAINT, font: `${em}px ${family}` });
  pen.fillText(showing.film?.words ?? "The steady wave, undisturbed.", em / 2, 3.4 * em, width - em);

  const stream = screen.captureStream(rate);
  const recorder = new MediaRecorder(stream, { mimeType: movieType(), videoBitsPerSecond: 4e6 });
  const parts = [];
  recorder.ondataavailable = ({ data }) => parts.push(data);
  const stopped = new Promise((done) => (recorder.onstop = done));
  recorder.start();
  const began = performance.now();
  for (let part = 0; part < 1 && !signal.aborted; part = (performance.now() - began) / 1000 / seconds) {
    showing.time = start + part * length;
    paint(showing, length / seconds / rate / 2);
    pen.drawImage(tube, 0, heading);
    await new Promise((done) => setTimeout(done, 1000 / rate));
  }
  recorder.stop();
  await stopped;
  for (const track of stream.getTracks()) track.stop();
  return new Blob(parts, { type: movieType().split(";")[0] });
}

async function saveMovie(showing, summary, family, signal) {
  if (!movieType()) throw new Error("this browser cannot record one");
  const movie = await recordMovie(showing, summary, family, signal);
  if (signal.aborted) return;
  if (!movie.size) throw new Error("this browser recorded nothing");
  const href = URL.createObjectURL(movie);
  Object.assign(document.createElement("a"), { href, download: `detonation.${movie.type.split("/")[1]}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10000);
}
