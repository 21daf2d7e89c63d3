// The tube's picture. It is drawn 30 times a second, perhaps with no graphics card, so the gas is
// a small image that is stretched, and all that stays still is kept from frame to frame.

const [WALL, INK, FAINT, FUEL] = ["#161c2b", "#f4f6fb", "#aab4cc", "#62ccff"];
const HEAT = [[9, 20, 48], [52, 24, 96], [122, 28, 88], [184, 48, 48], [226, 92, 26], [250, 150, 40]]; // at u = 0, ½, 1…
const FLAME = [2.2, 1.35, 0.7]; // how fast red, green and blue fill with the fire's light
const ROWS = 20;
const HOTTEST = 2.6; // the u at the top of the tube
const MARK = 5; // units of x between the ruler's marks
const TRACED = 6; // seconds of the front's speed that are on show
const STILL = 16; // gas that is compressed this many times hardly seems to move

// Each speck of fuel has its own place, and the z at which it has burned. The same on every visit.
const SPECKS = Array.from({ length: 2039 }, (_, n) => {
  const random = (salt) => Math.abs(Math.sin(n * 12.9898 + salt * 78.233) * 43758.5453) % 1;
  return { along: random(1), across: (n * 0.618034 + 0.2 * random(2)) % 1, burns: random(3), kept: random(4), size: 0.7 + 0.5 * random(5) };
});

const newCanvas = (width, height) => Object.assign(document.createElement("canvas"), { width, height });

// Colour by u, and light by the burning rate. A round tube is deepest, and so brightest, along its middle.
function colourGas(image, { u, light }) {
  const depths = Array.from({ length: ROWS }, (_, row) => Math.sqrt(1 - ((2 * row + 1) / ROWS - 1) ** 2));
  for (let c = 0; c < COLUMNS; c++) {
    const level = clamp(2 * u[c], 0, HEAT.length - 1.001);
    const stop = Math.floor(level);
    const glow = light[c] > 1 ? 1 + Math.log(light[c]) / 2 : light[c]; // a flash keeps its shape
    for (let channel = 0; channel < 3; channel++) {
      const heat = mix(HEAT[stop][channel], HEAT[stop + 1][channel], level - stop);
      const flame = 1.25 * (1 - Math.exp(-FLAME[channel] * glow ** (1 + channel / 2)));
      for (let row = 0; row < ROWS; row++) {
        const shaded = heat * (0.4 + 0.6 * depths[row]);
        image.data[4 * (row * COLUMNS + c) + channel] = shaded + (255 - shaded) * flame * depths[row];
      }
    }
  }
}

function paintHeatCurve(pen, { width, top, bore, em }, { u }) {
  const heightOf = (value) => top + bore * (0.95 - (0.92 * Math.min(value, HOTTEST)) / HOTTEST);
  pen.beginPath();
  for (let c = 0; c < COLUMNS; c++) {
    const bends = c % 6 === 0 || c === COLUMNS - 1 || Math.abs(u[c + 1] - 2 * u[c] + u[c - 1]) > 2e-4;
    if (bends) pen.lineTo(((c + 0.5) * width) / COLUMNS, heightOf(u[c]));
  }
  Object.assign(pen, { strokeStyle: "#fff9", lineWidth: em / 10, lineJoin: "bevel" });
  pen.stroke();
  if (bore < 4 * em) return;
  Object.assign(pen, { fillStyle: INK, textAlign: "left" });
  pen.fillText("heat", 0.4 * em, heightOf(u[0]) + (u[0] > 1.5 ? 0.7 : -0.6) * em);
}

// Names on the upper wall, each with a pointer. They make way for each other.
function paintNames(pen, { width, top, em }, fire, front) {
  const half = (text) => pen.measureText(text).width / 2 + 0.4 * em;
  const names = [["fire", (fire ?? front - 0.3) * width, "#ffd666"], ["front →", front * width, INK]].sort((a, b) => a[1] - b[1]);
  const overlap = Math.max(half("fire") + half("front →") - (names[1][1] - names[0][1]), 0);
  const first = Math.max(names[0][1] - overlap / 2, 2 * half("burned gas") + half(names[0][0]));
  const places = [first, Math.max(names[1][1], first + half("fire") + half("front →"))];
  pen.textAlign = "center";
  names.forEach(([text, at, colour], n) => {
    if (text === "fire" && fire === null) return;
    pen.fillStyle = colour;
    pen.fillText(text, places[n], 0.46 * top);
    pen.beginPath();
    for (const [dx, dy] of [[-0.3, -0.15], [0.3, -0.15], [0, 0.3]]) pen.lineTo(at + dx * em, top + dy * em);
    pen.fill();
  });
  pen.fillStyle = "#ffab91";
  pen.fillText("burned gas", Math.min(Math.max(0.06 * width, half("burned gas")), first - half("fire") - half("burned gas")), 0.46 * top);
  pen.fillStyle = FUEL;
  pen.fillText("fuel", Math.max(0.86 * width, places[1] + half("front →") + half("fuel")), 0.46 * top);
}

// Where the ruler's marks would crowd, the lower wall gives distances behind the front instead.
function paintDistances(pen, { width, height, foot, em }, rule) {
  const end = crowdedBefore(rule, 2.5);
  if (end < 0.05 * COLUMNS) return;
  Object.assign(pen, { fillStyle: FAINT, textAlign: "left" });
  const middle = height - 0.46 * foot;
  pen.fillText("compressed", 0.4 * em, middle);
  let free = pen.measureText("compressed").width + em;
  for (let power = Math.floor(Math.log10(-rule.edges[0])); power >= 2; power--) {
    const at = placeOf(rule, -(10 ** power)) * width;
    const text = power === 2 ? "100" : `10${[...`${power}`].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]).join("")}`;
    const room = pen.measureText(text).width;
    if (at - room / 2 < free || at + room / 2 > (end * width) / COLUMNS + em) continue;
    pen.fillText(text, at - room / 2, middle);
    pen.fillRect(at, height - foot - 0.25 * em, em / 14, 0.35 * em);
    free = at + room / 2 + 1.5 * em;
  }
}

// The first column that is compressed less than so many times.
function crowdedBefore(rule, times) {
  let c = 0;
  while (c < COLUMNS - 1 && compression(rule, c) > times) c++;
  return c;
}

function paintRuler(pen, { width, height, foot, em }, rule, camera) {
  const from = rule.edges[crowdedBefore(rule, 2.5)];
  const words = from > rule.edges[0] ? 6.5 * em : 0;
  pen.fillStyle = FAINT;
  for (let n = Math.ceil(camera + from); n < camera + rule.edges[COLUMNS]; n++) {
    const at = placeOf(rule, n - camera) * width;
    const major = n % MARK === 0;
    if (at > words) pen.fillRect(at, height - foot, em / (major ? 7 : 14), foot * (major ? 0.65 : 0.25));
  }
}

// Specks are at rest in the laboratory. Where the tube is compressed only some are kept, so that
// their number in a patch of the picture always shows z.
function paintFuel(pen, { width, top, bore, em }, rule, { z }, camera, blur) {
  const radius = Math.max(0.11 * em, Math.sqrt(width * bore) / 300);
  const count = Math.round((width * bore) / (130 * radius ** 2));
  function paint(speck, at, c, room, streak) {
    const left = z[c] - speck.burns * 0.98 - 0.01;
    if (left <= 0) return;
    const r = radius * speck.size * Math.min(1, room, 0.3 + left * 40);
    const y = top + radius + speck.across * (bore - 2 * radius);
    if (radius < 2.2) return pen.fillRect(at - r, y - 0.85 * r, 1.7 * r + streak, 1.7 * r); // too small to look square
    pen.beginPath();
    pen.roundRect(at - r, y - r, 2 * r + streak, 2 * r, r);
    pen.fill();
  }
  pen.fillStyle = FUEL;
  const still = crowdedBefore(rule, STILL);
  for (let n = 0; n < (count * still) / COLUMNS; n++) {
    paint(SPECKS[n % SPECKS.length], (n * width) / count, Math.floor((n * COLUMNS) / count), 1, 0);
  }
  const { edges, span } = rule;
  const gap = SPAN / count;
  let c = still;
  for (let n = Math.ceil((camera + edges[still]) / gap); n * gap < camera + edges[COLUMNS]; n++) {
    const speck = SPECKS[((n % SPECKS.length) + SPECKS.length) % SPECKS.length];
    const x = (n + speck.along) * gap - camera;
    while (c < COLUMNS - 1 && edges[c + 1] < x) c++;
    const times = compression(rule, c);
    if (speck.kept * times >= 1.1) continue;
    const at = ((c + (x - edges[c]) / (edges[c + 1] - edges[c])) * width) / COLUMNS;
    paint(speck, at, c, 10 * (1.1 - speck.kept * times), Math.min((blur * width) / span, 0.6 * em) / times);
  }
}

const gaugeWidth = (width, em) => clamp(0.15 * width, 5.6 * em, 16 * em);

function paintPlate(pen, left, top, width, height, em) {
  pen.fillStyle = WALL;
  pen.beginPath();
  pen.roundRect(left, top, width, height, 0.4 * em);
  pen.fill();
}

// A dashed line where the front would be without the nudge, and a bar from there to the front.
function paintSteadyFront(pen, { width, top, bore, em }, rule, { front, steady, recent }) {
  const [from, to] = [steady, front].map((x) => placeOf(rule, x) * width);
  Object.assign(pen, { fillStyle: "#fffc", globalAlpha: recent });
  for (let y = 0; y < bore - 0.3 * em; y += 0.6 * em) pen.fillRect(from - em / 20, top + y, em / 10, 0.3 * em);
  pen.fillRect(from, top + bore - 0.25 * em, to - from, 0.25 * em);
  if (bore > 4 * em && width > 36 * em) {
    const text = from < width - gaugeWidth(width, em) - 2 * em ? "if not nudged" : "if not nudged →";
    const room = pen.measureText(text).width + 0.8 * em;
    const at = clamp(from, room / 2, width - gaugeWidth(width, em) - room / 2 - 0.8 * em);
    paintPlate(pen, at - room / 2, top + 0.45 * em, room, 1.3 * em, em);
    Object.assign(pen, { fillStyle: INK, textAlign: "center" });
    pen.fillText(text, at, top + 1.1 * em);
  }
  pen.globalAlpha = 1;
}

// The front's speed over the last few seconds, scaled to its swing about the steady speed 1.
function paintSpeed(pen, { width, top, bore, em }, { film, time }, { speed }) {
  const [w, h] = [gaugeWidth(width, em), Math.min(bore - 0.6 * em, 5.5 * em)];
  const [left, upper] = [width - w - 0.4 * em, top + (bore - h) / 2];
  paintPlate(pen, left, upper, w, h, em);
  Object.assign(pen, { fillStyle: INK, textAlign: "left" });
  const figure = speed.toFixed(film.swing < 0.05 ? 3 : 2).replace("-", "−");
  pen.fillText(`speed ${figure}`, left + 0.4 * em, upper + Math.min(0.8 * em, h / 2), w - 0.8 * em);
  const reach = (h - 1.9 * em) / 2;
  if (reach < 0.3 * em) return;
  const [level, length] = [upper + 1.5 * em + reach, w - em];
  pen.fillStyle = "#fff5";
  pen.fillRect(left + 0.4 * em, level, length, em / 14);
  const duration = TRACED * film.pace;
  const start = Math.max(film.t[0], time - duration);
  const point = (t) => [
    left + 0.4 * em + (length * (t - start)) / duration,
    level - (reach * (speedAt(film, t) - 1)) / film.swing,
  ];
  const step = duration / 150; // at fixed times, or peaks would flicker as they pass
  pen.beginPath();
  for (let n = Math.ceil(start / step); n * step < time; n++) pen.lineTo(...point(n * step));
  pen.lineTo(...point(time));
  Object.assign(pen, { strokeStyle: "#ffd666", lineWidth: em / 8 });
  pen.stroke();
  pen.beginPath();
  pen.arc(...point(time), 0.22 * em, 0, 2 * Math.PI);
  pen.fillStyle = INK;
  pen.fill();
}

// Returns a function that paints a showing on the whole canvas. `em` is in the canvas's pixels.
function tubePainter(canvas, em, family) {
  const { width, height } = canvas;
  const [top, foot] = (height < 6 * em ? [1.2, 0.9] : [1.6, 1.2]).map((ems) => Math.round(ems * em));
  const box = { width, height, em, top, foot, bore: Math.max(height - top - foot, 1) };
  const [pen, kept, small] = [canvas, newCanvas(width, height), newCanvas(COLUMNS, ROWS)].map((each) =>
    each.getContext("2d", { alpha: false }));
  const image = new ImageData(new Uint8ClampedArray(4 * COLUMNS * ROWS).fill(255), COLUMNS);
  const font = (size, weight) => ({ font: `${weight} ${size * em}px ${family}`, textBaseline: "middle" });
  let rule, gas, keptWave;

  function paintGas(on, wave, moment) {
    gas = gasInColumns(rule, wave, moment);
    colourGas(image, gas);
    small.putImageData(image, 0, 0);
    on.fillStyle = WALL;
    on.fillRect(0, 0, width, top);
    on.fillRect(0, top + box.bore, width, foot);
    on.drawImage(small.canvas, 0, top, width, box.bore);
    paintNames(Object.assign(on, font(0.95, 600)), box, fireOf(gas), placeOf(rule, moment.front));
    Object.assign(on, font(0.8, 400));
    paintHeatCurve(on, box, gas);
    paintDistances(on, box, rule);
  }

  function paintEmpty(words) {
    pen.fillStyle = WALL;
    pen.fillRect(0, 0, width, height);
    pen.fillStyle = "#2b3245";
    pen.fillRect(0, top, width, box.bore);
    Object.assign(pen, font(1.2, 600), { fillStyle: INK, textAlign: "center" });
    pen.fillText(words ?? "", width / 2, top + box.bore / 2);
  }

  // `exposure` is the t over which a speck is smeared, without which fast ones would flicker.
  return (showing, exposure) => {
    const { wave, span } = showing;
    if (!wave.x) return paintEmpty(wave.words);
    if (rule?.span !== span || rule.tail !== wave.tail) [rule, keptWave] = [ruleTube(span, wave.tail), null];
    const moment = momentOf(showing);
    if (moment.levels) {
      keptWave = null;
      paintGas(pen, wave, moment);
    } else {
      if (keptWave !== wave) paintGas(kept, (keptWave = wave), moment);
      pen.drawImage(kept.canvas, 0, 0);
    }
    paintFuel(pen, box, rule, gas, moment.camera, exposure);
    paintRuler(pen, box, rule, moment.camera);
    if (!moment.levels) return;
    Object.assign(pen, font(0.9, 600));
    paintSteadyFront(pen, box, rule, moment);
    paintSpeed(pen, box, showing, moment);
  };
}
