/** @file Bytes for the movie's files. */

/** @typedef {Uint8Array<ArrayBuffer>} Bytes */

/** An unsigned integer in one to four bytes. @type {(value: number, length: number) => Bytes} */
export const bigEndian = (value, length) => Uint8Array.from({ length }, (_, n) => value >>> (8 * (length - 1 - n)));

/** @type {(parts: Bytes[]) => Bytes} */
export function concat(parts) {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
