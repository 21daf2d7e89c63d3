/**
 * @file Packs a canvas's frames in a WebM file, with no video encoder: a lossy WebP picture is a key
 * frame of VP8. The file is larger than an MP4, but any page can make one.
 */

import { bigEndian, concat } from "./bytes.js";
/** @import { Bytes } from "./bytes.js" */
/** @import { Format } from "./tube_movie.js" */
import { canvasBlob } from "./readback.js";

/** Of Matroska's elements (RFC 9559). */
const IDS = {
  EBML: 0x1a45dfa3,
  DocType: 0x4282,
  DocTypeVersion: 0x4287,
  DocTypeReadVersion: 0x4285,
  Segment: 0x18538067,
  Info: 0x1549a966,
  TimestampScale: 0x2ad7b1,
  Duration: 0x4489,
  MuxingApp: 0x4d80,
  WritingApp: 0x5741,
  Tracks: 0x1654ae6b,
  TrackEntry: 0xae,
  TrackNumber: 0xd7,
  TrackUID: 0x73c5,
  TrackType: 0x83,
  CodecID: 0x86,
  DefaultDuration: 0x23e383,
  Video: 0xe0,
  PixelWidth: 0xb0,
  PixelHeight: 0xba,
  Cluster: 0x1f43b675,
  Timestamp: 0xe7,
  SimpleBlock: 0xa3,
  Cues: 0x1c53bb6b,
  CuePoint: 0xbb,
  CueTime: 0xb3,
  CueTrackPositions: 0xb7,
  CueTrack: 0xf7,
  CueClusterPosition: 0xf1,
};

/**
 * Returns the elements in order. Sizes and integers always take four bytes.
 * @type {(children: Partial<Record<keyof typeof IDS, number | string | Bytes>>) => Bytes}
 */
function elements(children) {
  const parts = Object.entries(children).flatMap(([name, value]) => {
    const id = IDS[/** @type {keyof typeof IDS} */ (name)];
    const content = typeof value === "string" ? new TextEncoder().encode(value) : value;
    const body = typeof content === "number" ? bigEndian(content, 4) : content;
    return [bigEndian(id, id.toString(16).length / 2), bigEndian(0x10000000 + body.length, 4), body];
  });
  return concat(parts);
}

/**
 * Times are in milliseconds. One cluster can hold 32 seconds.
 * @type {(frames: Bytes[], format: Format) => Blob}
 */
function pack(frames, { width, height, rate }) {
  const Duration = new Uint8Array(8);
  new DataView(Duration.buffer).setFloat64(0, (1000 * frames.length) / rate);
  const Info = elements({ TimestampScale: 1e6, Duration, MuxingApp: "majda-explorer", WritingApp: "majda-explorer" });
  const Video = elements({ PixelWidth: width, PixelHeight: height });
  const track = { TrackNumber: 1, TrackUID: 1, TrackType: 1, CodecID: "V_VP8", DefaultDuration: 1e9 / rate, Video };
  /** The index comes before the frames, so that a player finds it unaided. @param {number} position */
  function head(position) {
    const CueTrackPositions = elements({ CueTrack: 1, CueClusterPosition: position });
    const Cues = elements({ CuePoint: elements({ CueTime: 0, CueTrackPositions }) });
    return elements({ Info, Tracks: elements({ TrackEntry: elements(track) }), Cues });
  }
  const [firstTrack, keyFrame] = [Uint8Array.of(0x81), Uint8Array.of(0x80)];
  const blocks = frames.map((frame, n) =>
    elements({ SimpleBlock: concat([firstTrack, bigEndian(Math.round((1000 * n) / rate), 2), keyFrame, frame]) }),
  );
  const cluster = elements({ Cluster: concat([elements({ Timestamp: 0 }), ...blocks]) });
  const EBML = elements({ DocType: "webm", DocTypeVersion: 2, DocTypeReadVersion: 2 });
  return new Blob([elements({ EBML, Segment: concat([head(head(0).length), cluster]) })], { type: "video/webm" });
}

/** Returns the VP8 frame among a WebP file's chunks. @param {ArrayBuffer} webp */
function frameIn(webp) {
  const view = new DataView(webp);
  for (let at = 12; at < webp.byteLength; ) {
    const [name, size] = [new TextDecoder().decode(webp.slice(at, at + 4)), view.getUint32(at + 4, true)];
    if (name === "VP8 ") return new Uint8Array(webp, at + 8, size);
    at += 8 + size + (size % 2);
  }
  throw new Error("this browser’s pictures cannot be made into one");
}

/**
 * Returns null if the browser cannot write WebP.
 * @type {(pictures: Iterable<HTMLCanvasElement>, format: Format) => Promise<Blob | null>}
 */
export async function encodeWebm(pictures, format) {
  const frames = [];
  for (const canvas of pictures) {
    const picture = await canvasBlob(canvas, "image/webp", 0.9);
    if (picture.type !== "image/webp") return null;
    frames.push(frameIn(await picture.arrayBuffer()));
  }
  return pack(frames, format);
}
