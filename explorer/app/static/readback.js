/** @file Reading a canvas, which a browser that resists fingerprinting answers with random pixels. */

import { createContext } from "./dom.js";

/** Why a picture was not saved, and what to do. */
export const SCRAMBLED =
  "this browser scrambles the pictures that a page draws, for privacy. " +
  "Allow this site to use canvas data (in Firefox, by the icon in the address bar), and reload";

/** Of 255. Some browsers add noise that is too faint to see. */
const FAINT_NOISE = 8;

/** @type {(canvas: HTMLCanvasElement, type: string, quality?: number) => Promise<Blob>} */
export const canvasBlob = (canvas, type, quality) =>
  new Promise((done, fail) => {
    canvas.toBlob((blob) => (blob ? done(blob) : fail(new Error("this browser made no picture"))), type, quality);
  });

/** Whether a known colour survives being saved and read back. */
export async function isCanvasReadable() {
  const [size, colour] = [8, [40, 120, 200, 255]];
  const [drawn, read] = [createContext(size, size), createContext(size, size)];
  drawn.fillStyle = `rgb(${colour.slice(0, 3)})`;
  drawn.fillRect(0, 0, size, size);
  read.drawImage(await createImageBitmap(await canvasBlob(drawn.canvas, "image/png")), 0, 0);
  return read.getImageData(0, 0, size, size).data.every((value, n) => Math.abs(value - colour[n % 4]) <= FAINT_NOISE);
}
