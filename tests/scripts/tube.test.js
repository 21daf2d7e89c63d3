import assert from "node:assert/strict";
import { test } from "node:test";
import * as films from "../../explorer/app/static/tube_film.js";
import { COLUMNS, compression, createScale, fractionAt, gasInColumns } from "../../explorer/app/static/tube_gas.js";
import { placeNames } from "../../explorer/app/static/tube_names.js";

const { addFrames, advance, emptyFilm, locate, planMovie, snapshotOf, SPAN, STEADY_PACE } = films;
const near = (found, right, error = 1e-9) => assert.ok(Math.abs(found - right) <= error, `${found} is not ${right}`);
const range = (start, end) => Array.from({ length: end - start }, (_, i) => start + i);

// The front surges with a period of 10, and gains 2 in each. There is a frame at each whole t.
const frontAt = (t) => 0.2 * t + Math.sin((2 * Math.PI * t) / 10);
const GALLOP = { frames: 21, outcome: "galloping", finished: true, loop: [10, 20], pace: 4 };

/** Adds frames as tube.py packs them. Each has two points, and u = t / 10 at both. */
function receive(film, start, end) {
  const t = range(start, end);
  const levels = t.flatMap((time) => [time / 40, time / 40, 1, 1, 0, 0].map((level) => Math.round(65535 * level)));
  const buffers = [Float32Array.of(-1, 1), Uint16Array.from(levels)].map(({ buffer }) => new DataView(buffer));
  const marks = { shock: t.map((time) => -time / 10), fire: t.map((time) => (time < 5 ? -3 : time < 8 ? -900 : null)) };
  addFrames(film, { start, t, front: t.map(frontAt), speed: t.map(() => 1.5), ...marks }, buffers);
  return film;
}

function playing(facts, arrived = 21) {
  const film = facts && receive(emptyFilm(facts), 0, arrived);
  return { wave: null, words: "", film, time: 0, origin: 0, span: SPAN, pace: STEADY_PACE };
}

function play(playback, seconds, fps = 30) {
  for (let frame = 0; frame < seconds * fps; frame++) advance(playback, 1 / fps);
  return playback;
}

test("the pace does not depend on the frame rate", () => {
  for (const fps of [5, 30, 144]) {
    near(play(playing(null), 2, fps).time, 2 * STEADY_PACE);
    near(play(playing(GALLOP), 20, fps).time, 20 * GALLOP.pace);
  }
});

test("frames that come twice are kept once, and those after a gap are dropped", () => {
  const film = receive(receive(receive(emptyFilm(GALLOP), 0, 5), 3, 8), 10, 12);
  assert.deepEqual(film.t, range(0, 8));
  for (const t of film.t) near(film.levels[t][0][0], t / 10, 1e-4);
  assert.equal(film.swing, 0.5);
});

test("a film waits at its last frame for more, and then goes on from there", () => {
  const playback = play(playing(GALLOP, 6), 10);
  assert.equal(playback.time, 5);
  receive(playback.film, 6, 21);
  near(play(playback, 1).time, 5 + GALLOP.pace);
});

test("the gas is interpolated between frames", () => {
  near(snapshotOf({ ...playing(GALLOP), time: 3.25 }).frame.levels[0][0], 0.325, 1e-4);
});

test("the marks glide between frames, but leap to another fire and go out with it", () => {
  const frameAt = (time) => snapshotOf({ ...playing(GALLOP), time }).frame;
  near(frameAt(3.25).shock, -0.325);
  assert.deepEqual(
    [4.4, 4.6, 7.5, 8.5].map((time) => frameAt(time).fire),
    [-3, -900, -900, null],
  );
});

test("a gallop repeats its period for ever, with the front where the simulation would have it", () => {
  const playback = playing(GALLOP);
  for (const time of [0, 7, 10, 19, 20, 23, 1004]) {
    const { camera, front, frame } = snapshotOf({ ...playback, time });
    near(camera + front, time + frontAt(time));
    near(frame.steady, front - Math.sin((2 * Math.PI * time) / 10) - (time < 10 ? 0.2 * time : 2));
  }
  near(locate(playback.film, 1004).t, 14);
});

test("the camera does not jump where a period ends", () => {
  const [before, after] = [30 - 1e-7, 30 + 1e-7].map((time) => snapshotOf({ ...playing(GALLOP), time }));
  near(before.camera, after.camera, 1e-6);
  near(before.front, after.front, 1e-6);
});

test("a film with no period holds its last frame for 1.5 s, then starts again", () => {
  const playback = playing({ ...GALLOP, outcome: "stalled", loop: null });
  assert.equal(locate(playback.film, play(playback, 6.4).time).t, 20);
  assert.ok(play(playback, 0.2).time < 1);
});

test("a wave that has recovered goes on at the steady pace, and the camera closes on it", () => {
  const playback = play(playing({ ...GALLOP, outcome: "recovered", loop: null, pace: 40 }), 30);
  const { front, frame } = snapshotOf(playback);
  near(playback.pace, STEADY_PACE);
  near(front, 0);
  near(frame.opacity, 0);
});

test("a movie of a gallop has whole periods, and a long film is sped up", () => {
  const { length, seconds } = planMovie(playing(GALLOP));
  assert.deepEqual([length, seconds], [20, 5]);
  assert.deepEqual(planMovie(playing({ ...GALLOP, loop: null, pace: 0.1 })), { start: 0, length: 20, seconds: 10 });
});

test("a tail of any length ends in the picture, and the front stays to scale", () => {
  for (const tail of [5, 30, 1e3, 1e12]) {
    const scale = createScale(SPAN, tail);
    assert.ok(fractionAt(scale, -tail) > 0.125, `a tail of ${tail}`);
    near(fractionAt(scale, 0), 0.62);
    near(compression(scale, COLUMNS / 2), 1);
    assert.ok(range(0, COLUMNS).every((c) => compression(scale, c) > 1 - 1e-9));
  }
});

test("a fire thinner than a column is seen, where it burns", () => {
  const x = Float64Array.of(-100, -5.001, -5, -4.999, 100);
  const levels = [
    [2, 2, 2, 2, 0],
    [0, 0, 0.5, 1, 1],
    [0, 0, 1, 0, 0],
  ].map((row) => Float32Array.from(row));
  const scale = createScale(SPAN, 6);
  const { light } = gasInColumns(scale, { x, levels, tail: 6 }, { front: 0 });
  near((light.indexOf(1) + 0.5) / COLUMNS, fractionAt(scale, -5), 1 / COLUMNS);
});

test("each name is by its pointer, none overlap, and “burned gas” is behind both pointers", () => {
  const em = 14;
  const measure = (text) => 0.55 * em * text.length;
  const places = range(0, 15).map((n) => 0.13 + 0.05 * n);
  for (const width of [280, 360, 1300]) {
    for (const [fire, front] of [null, ...places].flatMap((a) => places.map((b) => [a && a * width, b * width]))) {
      if (Math.max(fire, front) < 0.4 * width) continue; // the camera follows one of them
      const names = placeNames(width, em, measure, fire, front).sort((a, b) => a.middle - b.middle);
      const pointers = names.flatMap(({ pointer }) => pointer ?? []);
      assert.deepEqual(new Set(pointers), new Set([fire ?? front, front]));
      let free = 0;
      for (const { text, middle, pointer } of names) {
        const half = measure(text) / 2;
        assert.ok(middle - half >= free, `${text} is overprinted`);
        free = middle + half;
        if (pointer) near(middle, pointer, half + 1.6 * em);
        if (text.startsWith("burned")) assert.ok(free < Math.min(...pointers));
      }
      assert.ok(free <= width);
      if (width > 1000) assert.equal(names[0].text, "burned gas");
    }
  }
});
