// What outlasts the tab: the last state of the page, and the work on each goal.
//
// Stored values are read by later releases, so they are fragments of version 1, as links are.

import { toast } from "./dom.js";

/** What a teacher has built into this file, as a fragment. */
export const preset = document.documentElement.dataset.preset ?? "";

/** Each file has a last state of its own, and one that the teacher has made anew starts afresh. */
const LAST = `downarrow last ${location.pathname} ${checksum(preset)}`;

/** @type {Map<string, string>} what the browser would not store */
const unsaved = new Map();

/** @param {string} text */
function checksum(text) {
  let sum = 0;
  for (let at = 0; at < text.length; at++) sum = (Math.imul(sum, 31) + text.charCodeAt(at)) | 0;
  return sum;
}

/** @param {string} key */
function load(key) {
  try {
    return unsaved.get(key) ?? localStorage.getItem(key) ?? "";
  } catch {
    return "";
  }
}

/**
 * @param {string} key
 * @param {string} value an empty one is removed
 */
function save(key, value) {
  if (value === load(key)) return;
  try {
    if (value) localStorage.setItem(key, value);
    else localStorage.removeItem(key);
    unsaved.delete(key);
  } catch {
    if (unsaved.size === 0) toast("This browser will not store your work. Export it before you close the tab.");
    unsaved.set(key, value);
  }
}

export function loadLast() {
  return load(LAST);
}

/** @param {string} fragment */
export function saveLast(fragment) {
  save(LAST, fragment);
}

/** @typedef {{ system: string, query: string }} Goal */

/** @param {Goal} goal */
function keyOf({ system, query }) {
  return `downarrow work ${system} ${query.trim()}`;
}

/** @param {Goal} goal */
export function loadWork(goal) {
  return load(keyOf(goal));
}

/**
 * @param {Goal} goal
 * @param {string} fragment
 */
export function saveWork(goal, fragment) {
  save(keyOf(goal), fragment);
}
