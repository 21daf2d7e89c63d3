// Which gas each column of the tube's picture shows. The browser's half of gas.py.

const COLUMNS = 480;
const FULL_SCALE = [4, 1, 8];
// Fractions of the width: where the steady front is, where compression may begin, where the tail ends.
const [FRONT_AT, TRUE_FROM, TAIL_AT] = [0.62, 0.36, 0.13];
const HALO = Math.exp(-1 / 5); // fades a fire's light by each column, so that the thinnest is seen
const OUT = 0.005; // of the steady fire's light: less cannot be seen
const GATHERED = 0.15; // the fuel that, burning within two columns, lights them fully

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const mix = (from, to, part) => from + (to - from) * part;

// The index of the last of some increasing values that is at most `value`; or 0.
function lastUpTo(values, value) {
  let [low, high] = [0, values.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (values[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

// A copy, since a message's bytes need not be aligned.
const numbers = (Type, view) => new Type(view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength));
const unpackPlaces = (view) => Float64Array.from(numbers(Float32Array, view), Math.sinh);

// Returns frames, each [u, z, burning] at so many points.
function unpackLevels(view, points) {
  const packed = numbers(Uint16Array, view);
  const frames = [];
  for (let start = 0; start < packed.length; start += 3 * points) {
    frames.push(FULL_SCALE.map((full, row) => {
      const levels = new Float32Array(packed.subarray(start + row * points, start + (row + 1) * points));
      return levels.map((level) => (level * full) / 65535);
    }));
  }
  return frames;
}

function unpackWave({ places, levels, tail, words }) {
  if (!places) return { words };
  const x = unpackPlaces(places);
  return { x, levels: unpackLevels(levels, x.length)[0], tail, words };
}

// The x at each column's edge. Near the front the width stands for `span`. Behind that the scale
// shrinks smoothly, just enough to bring the end of the tail into the picture.
function ruleTube(span, tail) {
  const room = TRUE_FROM - TAIL_AT;
  const squeeze = Math.log(Math.max((tail / span - (FRONT_AT - TRUE_FROM)) / room, 1));
  const edges = new Float64Array(COLUMNS + 1);
  for (let c = 0; c <= COLUMNS; c++) {
    const beyond = Math.max(TRUE_FROM - c / COLUMNS, 0);
    const extra = beyond * Math.expm1(squeeze * (beyond / room) ** 2);
    edges[c] = span * (c / COLUMNS - FRONT_AT - extra);
  }
  return { span, tail, edges };
}

// How many times a column is compressed.
const compression = ({ span, edges }, c) => ((edges[c + 1] - edges[c]) * COLUMNS) / span;

// The fraction of the width at which x is shown, held within the picture.
function placeOf({ edges }, x) {
  const c = Math.min(lastUpTo(edges, x), COLUMNS - 1);
  return clamp((c + (x - edges[c]) / (edges[c + 1] - edges[c])) / COLUMNS, 0, 1);
}

// Fills the columns from `first` on with levels that are given at x + shift.
function fillColumns(gas, { edges }, x, [u, z, burning], shift, first) {
  let j = 0;
  for (let c = first; c < COLUMNS; c++) {
    const [left, right] = [edges[c] - shift, edges[c + 1] - shift];
    const middle = (left + right) / 2;
    let brightest = 0; // a whole fire may lie within one column
    while (j < x.length - 2 && x[j + 1] < middle) {
      if (x[++j] >= left) brightest = Math.max(brightest, burning[j]);
    }
    for (let k = j + 1; k < x.length && x[k] < right; k++) {
      if (x[k] >= left) brightest = Math.max(brightest, burning[k]);
    }
    const part = clamp((middle - x[j]) / (x[j + 1] - x[j]) || 0, 0, 1);
    gas.u[c] = mix(u[j], u[j + 1], part);
    gas.z[c] = mix(z[j], z[j + 1], part);
    gas.light[c] = Math.max(brightest, mix(burning[j], burning[j + 1], part));
  }
}

// A square wave's fire is long and dim, but compression gathers its light into a few columns.
// It is found by the fall of z, which in other waves may be only the edge of some unburned fuel.
function gatheredLight(rule, z) {
  const light = [0];
  for (let c = 1; compression(rule, c) > 2; c++) light.push(Math.min(((z[c + 1] - z[c - 1]) / GATHERED) ** 2, 1));
  return light;
}

// u, z and the fire's light in each column. Behind the end of a film the wave is the steady one.
function gasInColumns(rule, wave, moment) {
  const [u, z, light] = [0, 1, 2].map(() => new Float32Array(COLUMNS));
  const gas = { u, z, light };
  fillColumns(gas, rule, wave.x, wave.levels, 0, 0);
  const isSquare = Math.max(...gatheredLight(rule, z)) > 0.1;
  if (moment.levels) {
    const first = Math.floor(COLUMNS * placeOf(rule, moment.x[0] + moment.front));
    fillColumns(gas, rule, moment.x, moment.levels, moment.front, first);
  }
  if (isSquare) gatheredLight(rule, z).forEach((value, c) => (light[c] = Math.max(light[c], value)));
  for (let c = 1; c < COLUMNS; c++) light[c] = Math.max(light[c], HALO * light[c - 1]);
  for (let c = COLUMNS - 2; c >= 0; c--) light[c] = Math.max(light[c], HALO * light[c + 1]);
  return gas;
}

// The fraction of the width at which the fire is: the middle of the bright stretch that burns most fuel.
// It is null if the fire has gone out.
function fireOf({ z, light }) {
  const bright = Math.max(Math.max(...light) / 8, OUT);
  let best = { burned: -1, at: null };
  for (let c = 0; c < COLUMNS; c++) {
    const start = c;
    let [sum, moment] = [0, 0];
    for (; c < COLUMNS && light[c] > bright; c++) {
      sum += light[c] ** 2;
      moment += light[c] ** 2 * (c + 0.5);
    }
    const burned = z[Math.min(c, COLUMNS - 1)] - z[start];
    if (sum && burned > best.burned) best = { burned, at: moment / sum / COLUMNS };
  }
  return best.at;
}
