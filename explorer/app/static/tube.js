// The browser's half of tube.py: the tube's controls and its clock. It comes last in a module of several files.

const FRAME = 1 / 30; // seconds
const YIELD = 0.1; // seconds without a frame after a slider's step, so that the next step has the processor
const REPORT = 0.125; // seconds between moves of the time slider, and reports of it to the kernel
const PATIENCE = 3; // seconds after which frames are asked for again
const SLOW = 0.2;
const MOST_PIXELS = 1.6e6; // a larger canvas is stretched

const ICONS = {
  Nudge: "M1 7h7V3l6 5-6 5V9H1z",
  Pause: "M3 2h4v12H3zM9 2h4v12H9z",
  Play: "M4 2l10 6-10 6z",
  "Slow motion": "M3 1h10v3L9.5 8 13 12v3H3v-3l3.5-4L3 4z",
  "Save movie": "M7 1h2v6h3l-4 4.5L4 7h3zM2 13h12v2H2z",
};
const face = (name) => `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${ICONS[name]}"/></svg><span>${name}</span>`;
const button = (name, more) => `<button type="button" title="${name}" ${more}>${face(name)}</button>`;
const PARTS = `
  <canvas role="img"></canvas>
  <div class="mx-tube-controls">
    ${button("Nudge", 'class="jupyter-button mx-primary"')}
    ${button("Pause", 'class="jupyter-button"')}
    ${button("Slow motion", 'class="jupyter-button" aria-pressed="false"')}
    <input type="range" aria-label="time" min="0" max="100" step="any" value="0" disabled>
    <p role="status"><span></span></p>
    ${button("Save movie", 'class="jupyter-button"')}
  </div>`;

const now = () => performance.now() / 1000;

class TubePlayer {
  constructor(model, el, signal) {
    el.innerHTML = PARTS;
    Object.assign(this, { model, el, signal });
    [this.canvas, this.scrub, this.status] = ["canvas", "input", "p"].map((tag) => el.querySelector(tag));
    [this.nudge, this.pause, this.slow, this.save] = el.querySelectorAll("button");
    this.showing = { wave: {}, film: null, time: 0, origin: 0, span: SPAN, pace: STEADY_PACE };
    this.rate = 1;
    this.asked = this.reported = -Infinity;
    this.setPaused(matchMedia("(prefers-reduced-motion: reduce)").matches);
    this.listen();
    this.watch();
    this.takeWave();
    this.takeFilm();
  }

  listen() {
    const { model, signal } = this;
    const on = (element, event, action) => element.addEventListener(event, action, { signal });
    for (const element of [this.canvas, this.nudge]) {
      on(element, "click", () => {
        this.send({ type: "nudge" });
        this.setPaused(false);
      });
    }
    on(this.pause, "click", () => this.setPaused(!this.paused));
    on(this.slow, "click", () => {
      this.rate = this.rate === 1 ? SLOW : 1;
      this.slow.setAttribute("aria-pressed", this.rate === SLOW);
    });
    on(this.scrub, "input", () => this.seek(this.scrub.value / this.scrub.max));
    on(this.save, "click", () => this.record());
    const listeners = {
      "change:wave": () => this.takeWave(),
      "change:film": () => this.takeFilm(),
      "msg:custom": (message, buffers) => this.takeFrames(message, buffers),
    };
    for (const [event, listener] of Object.entries(listeners)) model.on(event, listener);
    signal.addEventListener("abort", () => {
      for (const [event, listener] of Object.entries(listeners)) model.off(event, listener);
    });
  }

  // Follows the canvas's size, whether it can be seen, and whether the page is up to date.
  watch() {
    const states = new MutationObserver(() => this.refresh());
    const sizes = new ResizeObserver(([{ contentRect }]) => {
      if (!contentRect.width || !contentRect.height) return;
      this.root = this.el.closest(".mx-root");
      if (this.root) states.observe(this.root, { attributeFilter: ["data-busy", "data-offline"] });
      this.resize(contentRect);
    });
    const sight = new IntersectionObserver((entries) => {
      this.inSight = entries.at(-1).isIntersecting;
      this.refresh();
    });
    for (const observer of [sizes, sight]) observer.observe(this.canvas);
    window.addEventListener("beforeprint", () => this.paint?.(this.showing, 0), { signal: this.signal });
    this.signal.addEventListener("abort", () => {
      for (const observer of [states, sizes, sight]) observer.disconnect();
      clearTimeout(this.timer);
      cancelAnimationFrame(this.request);
    });
  }

  resize({ width, height }) {
    const { fontSize, fontFamily } = getComputedStyle(this.el);
    const density = Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (width * height)));
    const em = Math.max(parseFloat(fontSize), Math.min(height / 16, width / 45));
    Object.assign(this.canvas, { width: Math.ceil(width * density), height: Math.ceil(height * density) });
    this.family = fontFamily;
    this.paint = tubePainter(this.canvas, em * density, fontFamily);
    this.paint(this.showing, 0);
    this.refresh();
  }

  send(message) {
    try {
      this.model.send(message);
    } catch {} // the kernel has gone, and the page says so
  }

  takeWave() {
    const before = this.showing.wave;
    const wave = (this.showing.wave = unpackWave(this.model.get("wave")));
    this.save.disabled = !wave.x;
    this.describe();
    // One wave gives way to the next a frame after the plots, while the kernel is free to solve
    // again. An empty tube states a verdict, so it comes and goes with the banner's.
    if (before.x && wave.x) requestAnimationFrame(() => this.refresh(YIELD));
    else this.refresh(YIELD);
  }

  takeFilm() {
    const { showing } = this;
    const facts = this.model.get("film");
    if (facts.serial === showing.film?.serial) {
      if (showing.film) Object.assign(showing.film, facts);
    } else {
      // The fuel stays where it is as one film gives way to another.
      Object.assign(showing, { origin: momentOf(showing).camera, time: 0, span: SPAN });
      showing.film = facts.outcome ? emptyFilm(facts) : null;
      this.asked = -Infinity;
      Object.assign(this.scrub, { disabled: true, value: 0 });
      this.scrub.removeAttribute("aria-valuetext");
    }
    if (facts.outcome) this.status.dataset.outcome = facts.outcome;
    else delete this.status.dataset.outcome;
    this.say(facts.words ?? "");
    this.describe();
    this.refresh();
  }

  takeFrames(message, buffers) {
    const { showing } = this;
    if (!showing.film || message.serial !== showing.film.serial) return;
    if (!hasFrames(showing)) {
      Object.assign(showing, { origin: momentOf(showing).camera - message.t[0], time: message.t[0] });
    }
    addFrames(showing.film, message, buffers);
    this.asked = -Infinity;
    this.scrub.disabled = !hasFrames(showing);
    this.refresh();
  }

  askForFrames() {
    const { film } = this.showing;
    if (!film || film.t.length >= film.frames || now() < this.asked + PATIENCE) return;
    this.asked = now();
    this.send({ type: "frames", serial: film.serial, start: film.t.length });
  }

  say(words) {
    if (this.status.textContent !== words) this.status.title = this.status.firstChild.textContent = words;
  }

  describe() {
    const { wave, film } = this.showing;
    this.canvas.setAttribute("aria-label", `${wave.words ?? "An empty tube."} ${film?.words ?? ""}`.trim());
  }

  setPaused(paused) {
    const name = paused ? "Play" : "Pause";
    this.paused = paused;
    Object.assign(this.pause, { innerHTML: face(name), title: name });
    this.reported = -Infinity;
    this.refresh();
  }

  seek(part) {
    const { film } = this.showing;
    this.showing.time = mix(film.t[0], endOf(film), Math.min(part, 1 - 1e-9)); // a loop's end is its start
    if (!this.paused) this.setPaused(true);
    this.refresh();
  }

  async record() {
    if (this.recording) return;
    this.recording = true;
    this.save.setAttribute("aria-disabled", true);
    this.save.lastChild.textContent = "Recording…";
    try {
      await saveMovie(this.showing, this.root?.dataset.summary ?? "", this.family, this.signal);
    } catch (error) {
      this.send({ type: "no-movie", reason: error.message });
    }
    this.recording = false;
    this.save.removeAttribute("aria-disabled");
    this.save.lastChild.textContent = "Save movie";
  }

  // Draws at the browser's next frame, of which a hidden page has none, and goes on after `wait`.
  refresh(wait = FRAME) {
    this.wait = Math.max(wait, this.wait ?? 0);
    clearTimeout(this.timer);
    if (this.signal.aborted) return;
    this.request ||= requestAnimationFrame(() => this.drawFrame());
  }

  drawFrame() {
    const { showing, wait, last } = this;
    this.request = this.wait = this.last = null;
    if (!this.inSight || !this.paint) return;
    const stale = this.root?.matches("[data-busy], [data-offline]");
    const moving = showing.wave.x && !this.paused && !stale;
    if (moving) {
      this.last = now();
      advance(showing, this.rate * Math.min(this.last - (last ?? this.last), 0.25));
      this.timer = setTimeout(() => this.refresh(), 1000 * wait - 8); // the browser's frame adds the rest
    }
    this.paint(showing, moving ? (showing.pace * this.rate * FRAME) / 2 : 0);
    this.askForFrames();
    if (hasFrames(showing) && !stale) this.report(moving);
  }

  // Moves the time slider, and tells the kernel the time if a view there follows it.
  report(moving) {
    const { film, time } = this.showing;
    if (now() < this.reported + REPORT) {
      if (!moving) this.timer = setTimeout(() => this.refresh(), 1000 * REPORT);
      return;
    }
    this.reported = now();
    const { t } = locate(film, time);
    this.scrub.value = (this.scrub.max * (t - film.t[0])) / (endOf(film) - film.t[0]) || 0;
    // A screen reader would read out every change.
    const text = moving ? "playing" : `t = ${t.toFixed(1)}, speed ${speedAt(film, time).toFixed(2)}`;
    if (this.scrub.getAttribute("aria-valuetext") !== text) this.scrub.setAttribute("aria-valuetext", text);
    if (film.watched && t !== film.told) this.send({ type: "playhead", serial: film.serial, t: (film.told = t) });
  }
}

export default hearing({
  render({ model, el }) {
    const ending = new AbortController();
    new TubePlayer(model, el, ending.signal);
    return () => ending.abort();
  },
});
