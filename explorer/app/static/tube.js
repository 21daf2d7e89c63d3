/** @file The browser's half of tube.py: the tube's controls, and the loop that draws it. */

/** @import { Film, Playback } from "./tube_film.js" */
/** @import { Model } from "./widget.js" */
import { create, createSvg, disconnectOnAbort } from "./dom.js";
import { mix } from "./numbers.js";
import {
  addFrames,
  advance,
  emptyFilm,
  endOf,
  locate,
  playableFilm,
  SPAN,
  STEADY_PACE,
  snapshotOf,
  speedAt,
} from "./tube_film.js";
import { unpackWave } from "./tube_gas.js";
import { saveMovie } from "./tube_movie.js";
import { createPainter } from "./tube_paint.js";
import { defineWidget, listen, send } from "./widget.js";

// Times are in seconds.
const FRAME = 1 / 30;
/** Without a frame after a slider's step, so that the next step has the processor. */
const PAUSE_AFTER_STEP = 0.1;
/** Between moves of the time slider, and reports of it to the kernel. */
const REPORT_INTERVAL = 0.125;
/** After which frames that have not come are asked for again. */
const REQUEST_TIMEOUT = 3;
/** Between looks at the screen's density. */
const DENSITY_INTERVAL = 0.5;
const SLOW_MOTION = 0.2;
/** A larger canvas is stretched. */
const MAX_PIXELS = 1.6e6;

const ICONS = {
  Nudge: "M1 7h7V3l6 5-6 5V9H1z",
  Pause: "M3 2h4v12H3zM9 2h4v12H9z",
  Play: "M4 2l10 6-10 6z",
  "Slow motion": "M3 1h10v3L9.5 8 13 12v3H3v-3l3.5-4L3 4z",
  "Save movie": "M7 1h2v6h3l-4 4.5L4 7h3zM2 13h12v2H2z",
};

/** @type {(button: HTMLElement, title: keyof typeof ICONS, text?: string) => HTMLElement} */
function setLabel(button, title, text = title) {
  const icon = createSvg("svg", { viewBox: "0 0 16 16", "aria-hidden": true }, createSvg("path", { d: ICONS[title] }));
  button.replaceChildren(icon, create("span", {}, text));
  return Object.assign(button, { title });
}

/** @type {(title: keyof typeof ICONS, properties: Partial<HTMLButtonElement>) => HTMLElement} */
const createButton = (title, properties) =>
  setLabel(create("button", { type: "button", className: "jupyter-button", ...properties }), title);

const now = () => performance.now() / 1000;

class TubePlayer {
  /** @type {Playback} */
  playback = { wave: null, words: "", film: null, time: 0, origin: 0, span: SPAN, pace: STEADY_PACE };
  /** @type {ReturnType<typeof createPainter> | null} Null until the canvas has a size. */
  paint = null;
  /** The `devicePixelRatio` for which the canvas was sized. */
  screenDensity = devicePixelRatio;
  isPaused = false;
  isInView = false;
  rate = 1;
  /** When frames were last asked for. */
  requestedAt = -Infinity;
  reportedAt = -Infinity;
  /** @type {number | null} The t that the kernel was last told. */
  playhead = null;
  /** @type {number | null} When the last frame was drawn, if the tube was moving. */
  drawnAt = null;
  /** Between the next frame and the one after it. */
  wait = 0;
  timer = 0;
  animationFrame = 0;

  canvas = create("canvas", { role: "img", onclick: () => this.nudge() });
  nudgeButton = createButton("Nudge", { className: "jupyter-button mx-primary", onclick: () => this.nudge() });
  pauseButton = createButton("Pause", { onclick: () => this.setPaused(!this.isPaused) });
  slowButton = createButton("Slow motion", { ariaPressed: "false", onclick: () => this.toggleSlowMotion() });
  saveButton = createButton("Save movie", { onclick: () => this.record() });
  slider = create("input", { type: "range", ariaLabel: "time", max: "100", step: "any", oninput: () => this.seek() });
  status = create("p", { role: "status" });

  /**
   * @param {Model} model
   * @param {HTMLElement} el
   * @param {AbortSignal} signal
   */
  constructor(model, el, signal) {
    this.model = model;
    this.el = el;
    this.signal = signal;
    const controls = [this.nudgeButton, this.pauseButton, this.slowButton, this.slider, this.status, this.saveButton];
    el.append(this.canvas, create("div", { className: "mx-tube-controls" }, ...controls));
    const listeners = {
      "change:wave": () => this.takeWave(),
      "change:film": () => this.takeFilm(),
      "msg:custom": this.takeFrames.bind(this),
    };
    listen(model, listeners, signal);
    this.setPaused(matchMedia("(prefers-reduced-motion: reduce)").matches);
    this.observe();
    this.resetSlider();
    this.takeWave();
    this.takeFilm();
  }

  get root() {
    return this.el.closest(".mx-root");
  }

  /** Follows the canvas's size and density, whether it can be seen, and whether the page is up to date. */
  observe() {
    const { signal } = this;
    const states = new MutationObserver(() => this.refresh());
    const sizes = new ResizeObserver(([{ contentRect }]) => {
      if (!contentRect.width || !contentRect.height) return;
      if (this.root) states.observe(this.root, { attributeFilter: ["data-busy", "data-offline"] });
      this.resize(contentRect);
    });
    const views = new IntersectionObserver((entries) => {
      this.isInView = !!entries.at(-1)?.isIntersecting;
      this.refresh();
    });
    for (const observer of [sizes, views]) observer.observe(this.canvas);
    // Another screen may have another density. Browsers do not always fire an event for that.
    const densities = setInterval(() => {
      if (devicePixelRatio === this.screenDensity) return;
      sizes.disconnect();
      sizes.observe(this.canvas); // which reports the size again
    }, 1000 * DENSITY_INTERVAL);
    signal.addEventListener("abort", () => clearInterval(densities));
    window.addEventListener("beforeprint", () => this.paint?.(this.playback, 0), { signal });
    disconnectOnAbort(signal, states, sizes, views);
    signal.addEventListener("abort", () => cancelAnimationFrame(this.animationFrame));
  }

  /** @param {DOMRectReadOnly} size */
  resize({ width, height }) {
    const { fontSize, fontFamily } = getComputedStyle(this.el);
    this.screenDensity = devicePixelRatio;
    const density = Math.min(devicePixelRatio, Math.sqrt(MAX_PIXELS / (width * height)));
    const em = Math.max(parseFloat(fontSize), Math.min(height / 16, width / 45));
    Object.assign(this.canvas, { width: Math.ceil(width * density), height: Math.ceil(height * density) });
    this.paint = createPainter(this.canvas, em * density, fontFamily);
    this.paint(this.playback, 0);
    this.refresh();
  }

  takeWave() {
    const { playback } = this;
    const [before, packed] = [playback.wave, this.model.get("wave")];
    Object.assign(playback, { wave: unpackWave(packed), words: packed.words ?? "" });
    this.saveButton.toggleAttribute("disabled", !playback.wave);
    this.describe();
    // A new wave is drawn a frame after the plots, while the kernel is free to solve again. An empty
    // tube states a verdict, so it comes and goes in the same frame as the banner's.
    if (before && playback.wave) requestAnimationFrame(() => this.refresh(PAUSE_AFTER_STEP));
    else this.refresh(PAUSE_AFTER_STEP);
  }

  takeFilm() {
    const { playback, status } = this;
    const facts = this.model.get("film");
    if (facts.serial !== playback.film?.serial) {
      // The new origin keeps the fuel where it is on the screen.
      const film = facts.outcome ? emptyFilm(facts) : null;
      Object.assign(playback, { origin: snapshotOf(playback).camera, film, time: 0, span: SPAN });
      [this.requestedAt, this.playhead] = [-Infinity, null];
      this.resetSlider();
    } else if (playback.film) Object.assign(playback.film, facts);
    if (facts.outcome) status.dataset.outcome = facts.outcome;
    else delete status.dataset.outcome;
    status.dataset.brief = facts.brief ?? "";
    const words = facts.words ?? "";
    if (status.title !== words) Object.assign(status, { title: words }).replaceChildren(create("span", {}, words));
    this.describe();
    this.refresh();
  }

  /**
   * @param {Parameters<typeof addFrames>[1] & { serial: number }} reply
   * @param {DataView[]} buffers
   */
  takeFrames(reply, buffers) {
    const { playback } = this;
    const { film } = playback;
    if (reply.serial !== film?.serial) return;
    if (!film.t.length) Object.assign(playback, { origin: snapshotOf(playback).camera - reply.t[0], time: reply.t[0] });
    addFrames(film, reply, buffers);
    this.requestedAt = -Infinity;
    this.slider.disabled = !film.t.length;
    this.refresh();
  }

  requestFrames() {
    const { film } = this.playback;
    if (!film || film.t.length >= film.frames || now() < this.requestedAt + REQUEST_TIMEOUT) return;
    this.requestedAt = now();
    send(this.model, { type: "frames", serial: film.serial, start: film.t.length });
  }

  describe() {
    const { words, film } = this.playback;
    this.canvas.ariaLabel = `${words || "An empty tube."} ${film?.words ?? ""}`.trim();
  }

  resetSlider() {
    Object.assign(this.slider, { disabled: true, value: 0, ariaValueText: null });
  }

  nudge() {
    send(this.model, { type: "nudge" });
    this.setPaused(false);
  }

  toggleSlowMotion() {
    this.rate = this.rate === 1 ? SLOW_MOTION : 1;
    this.slowButton.ariaPressed = `${this.rate === SLOW_MOTION}`;
  }

  /** @param {boolean} isPaused */
  setPaused(isPaused) {
    this.isPaused = isPaused;
    setLabel(this.pauseButton, isPaused ? "Play" : "Pause");
    this.reportedAt = -Infinity;
    this.refresh();
  }

  seek() {
    const film = playableFilm(this.playback);
    const part = Math.min(this.slider.valueAsNumber / 100, 1 - 1e-9); // a loop's end is its start
    if (film) this.playback.time = mix(film.t[0], endOf(film), part);
    if (!this.isPaused) this.setPaused(true);
    this.refresh();
  }

  async record() {
    const { saveButton } = this;
    if (saveButton.ariaDisabled) return;
    setLabel(saveButton, "Save movie", "Recording…").ariaDisabled = "true";
    try {
      await saveMovie(
        this.playback,
        this.root?.dataset.summary ?? "",
        getComputedStyle(this.el).fontFamily,
        this.signal,
      );
    } catch (error) {
      send(this.model, { type: "no-movie", reason: error.message });
    }
    setLabel(saveButton, "Save movie").ariaDisabled = null;
  }

  /** Draws at the browser's next frame, of which a hidden page has none, and goes on after `wait`. */
  refresh(wait = FRAME) {
    this.wait = Math.max(wait, this.wait);
    clearTimeout(this.timer);
    if (!this.signal.aborted) this.animationFrame ||= requestAnimationFrame(() => this.drawFrame());
  }

  drawFrame() {
    const { playback, wait, drawnAt } = this;
    [this.animationFrame, this.wait, this.drawnAt] = [0, 0, null];
    if (!this.isInView || !this.paint) return;
    const isStale = this.root?.matches("[data-busy], [data-offline]");
    const isMoving = !!playback.wave && !this.isPaused && !isStale;
    if (isMoving) {
      this.drawnAt = now();
      advance(playback, this.rate * Math.min(this.drawnAt - (drawnAt ?? this.drawnAt), 0.25));
      this.timer = setTimeout(() => this.refresh(), 1000 * wait - 8); // the browser's frame adds the rest
    }
    this.paint(playback, isMoving ? (playback.pace * this.rate * FRAME) / 2 : 0);
    this.requestFrames();
    const film = playableFilm(playback);
    if (film && !isStale) this.reportTime(film, isMoving);
  }

  /**
   * Moves the time slider, and tells the kernel the time if a view there follows it.
   * @param {Film} film
   * @param {boolean} isMoving
   */
  reportTime(film, isMoving) {
    if (now() < this.reportedAt + REPORT_INTERVAL) {
      if (!isMoving) this.timer = setTimeout(() => this.refresh(), 1000 * REPORT_INTERVAL);
      return;
    }
    this.reportedAt = now();
    const { time } = this.playback;
    const { t } = locate(film, time);
    this.slider.valueAsNumber = (100 * (t - film.t[0])) / (endOf(film) - film.t[0]) || 0;
    // A screen reader would read out every change.
    const text = isMoving ? "playing" : `t = ${t.toFixed(1)}, speed ${speedAt(film, time).toFixed(2)}`;
    if (this.slider.ariaValueText !== text) this.slider.ariaValueText = text;
    if (!film.watched || t === this.playhead) return;
    this.playhead = t;
    send(this.model, { type: "playhead", serial: film.serial, t });
  }
}

export default defineWidget((model, el, signal) => new TubePlayer(model, el, signal));
