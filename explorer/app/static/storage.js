/** @file The browser's storage, which may be full or switched off. Even naming it can throw. */

import { report } from "./dom.js";

/** @typedef {"localStorage" | "sessionStorage"} Area */

/** @type {(area: Area, key: string) => string | null} */
export function readStorage(area, key) {
  try {
    return window[area].getItem(key);
  } catch (error) {
    report(`${area} cannot be read`, error);
    return null;
  }
}

/**
 * Stores the text, or removes the key if it is null. Returns whether that worked.
 * @type {(area: Area, key: string, text: string | null) => boolean}
 */
export function writeStorage(area, key, text) {
  try {
    if (text === null) window[area].removeItem(key);
    else window[area].setItem(key, text);
    return true;
  } catch (error) {
    report(`${area} cannot be written`, error);
    return false;
  }
}
