/** @file Encodes a canvas's frames as H.264 with WebCodecs, and packs them in an MP4 file (ISO 14496-12). */

/** @import { Bytes } from "./bytes.js" */
/** @import { Format } from "./tube_movie.js" */
import { bigEndian, concat } from "./bytes.js";

/** The Baseline profile, whose frames are stored in the order in which they are shown. */
const CODEC = "avc1.42001f";

/** @type {(...values: number[]) => Bytes} */
const words = (...values) => concat(values.map((value) => bigEndian(value, 4)));
/** @param {string} text */
const ascii = (text) => new TextEncoder().encode(text);

/** @type {(type: string, ...parts: Bytes[]) => Bytes} */
function box(type, ...parts) {
  const body = concat(parts);
  return concat([words(8 + body.length), ascii(type), body]);
}

/**
 * The file's unit of time is one frame. A pair of 16-bit fields is written as one word.
 * @type {(frames: { bytes: Bytes, isKey: boolean }[], setup: Bytes, format: Format) => Blob}
 */
function pack(frames, setup, { width, height, rate }) {
  const count = frames.length;
  const fileType = box("ftyp", ascii("isom"), words(0), ascii("isomavc1mp41"));
  const identity = words(1 << 16, 0, 0, 0, 1 << 16, 0, 0, 0, 1 << 30);
  const picture = words(0, 1, 0, 0, 0, 0, (width << 16) + height, 72 << 16, 72 << 16, 0);
  const sample = box("avc1", picture, bigEndian(1, 2), new Uint8Array(32), words(0x18ffff), box("avcC", setup));
  const keys = frames.flatMap(({ isKey }, n) => (isKey ? [n + 1] : []));
  const samples = box(
    "stbl",
    box("stsd", words(0, 1), sample),
    box("stts", words(0, 1, count, 1)),
    box("stss", words(0, keys.length, ...keys)),
    box("stsc", words(0, 1, 1, count, 1)), // all are in one chunk,
    box("stco", words(0, 1, fileType.length + 8)), // which begins after mdat's header
    box("stsz", words(0, 0, count, ...frames.map(({ bytes }) => bytes.length))),
  );
  const inThisFile = box("dinf", box("dref", words(0, 1), box("url ", words(1))));
  const media = box(
    "mdia",
    box("mdhd", words(0, 0, 0, rate, count, 0x55c40000)), // the last says "no language"
    box("hdlr", words(0, 0), ascii("vide"), words(0, 0, 0), ascii("\0")),
    box("minf", box("vmhd", words(1, 0, 0)), inThisFile, samples),
  );
  const track = box("tkhd", words(3, 0, 0, 1, 0, count, 0, 0, 0, 0), identity, words(width << 16, height << 16));
  const header = box("mvhd", words(0, 0, 0, rate, count, 1 << 16, 1 << 24, 0, 0), identity, words(0, 0, 0, 0, 0, 0, 2));
  const data = box("mdat", ...frames.map(({ bytes }) => bytes));
  return new Blob([fileType, data, box("moov", header, box("trak", track, media))], { type: "video/mp4" });
}

/**
 * Returns null if the browser has no such encoder. It has none on a page that is not a secure context.
 * @type {(pictures: Iterable<HTMLCanvasElement>, format: Format) => Promise<Blob | null>}
 */
export async function encodeMp4(pictures, format) {
  const { width, height, rate } = format;
  const config = { codec: CODEC, width, height, framerate: rate, bitrate: 4e6 };
  if (!(await window.VideoEncoder?.isConfigSupported(config))?.supported) return null;
  /** @type {Parameters<typeof pack>[0]} */
  const frames = [];
  let setup = new Uint8Array();
  /** @type {((value?: unknown) => void) | undefined} Ends a wait for the encoder. */
  let resume;
  const encoder = new VideoEncoder({
    output(chunk, metadata) {
      const description = /** @type {ArrayBuffer | undefined} */ (metadata?.decoderConfig?.description);
      if (description) setup = new Uint8Array(description);
      if (Math.round((chunk.timestamp * rate) / 1e6) !== frames.length) return; // out of turn, so the count fails
      const bytes = new Uint8Array(chunk.byteLength);
      chunk.copyTo(bytes);
      frames.push({ bytes, isKey: chunk.type === "key" });
    },
    error: () => resume?.(), // it has closed, so its next use throws
  });
  encoder.ondequeue = () => resume?.();
  try {
    encoder.configure(config);
    let count = 0;
    for (const canvas of pictures) {
      const frame = new VideoFrame(canvas, { timestamp: (1e6 * count) / rate, duration: 1e6 / rate });
      encoder.encode(frame, { keyFrame: count++ % rate === 0 });
      frame.close();
      while (encoder.encodeQueueSize) await new Promise((done) => (resume = done));
    }
    await encoder.flush();
    if (frames.length !== count || !setup.length) throw new Error("the encoder left out part of the movie");
    // The profile is stated twice. Firefox adds a byte before the second, which spoils the file.
    if (setup[1] !== setup[9]) throw new Error("the encoder’s description of the movie is malformed");
    return pack(frames, setup, format);
  } finally {
    if (encoder.state !== "closed") encoder.close();
  }
}
