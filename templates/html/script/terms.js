// Writes out a term from a drawing's table of terms.
//
// The table is a DAG, so a term may be far longer than the file. It is cut off at a given length.

import { one } from "./dom.js";

/**
 * A term is a list of parts: `n` is the term at index `n`, and `-1 - n` the token at index `n`.
 * A token is markup in which users' text is already escaped.
 * @typedef {{ tokens: string[], terms: number[][] }} Table
 */

/** @type {WeakMap<HTMLElement, Table>} */
const TABLES = new WeakMap();

/**
 * @param {HTMLElement} drawing
 * @param {number} index
 * @param {number} limit the most tokens to write
 * @param {string} tag the element to write them in
 */
export function termElement(drawing, index, limit, tag) {
  const { tokens, terms } = tableOf(drawing);
  const written = [];
  const pending = [index];
  while (written.length < limit) {
    const part = pending.pop();
    if (part === undefined) break;
    if (part < 0) written.push(tokens[-1 - part]);
    else for (const inner of terms[part].toReversed()) pending.push(inner);
  }
  const element = document.createElement(tag);
  element.innerHTML = written.join("") + (pending.length > 0 ? " \u2026" : "");
  return element;
}

/** @param {HTMLElement} drawing */
function tableOf(drawing) {
  /** @type {Table} */
  const table = TABLES.get(drawing) ?? JSON.parse(one(drawing, ".du-terms").textContent);
  TABLES.set(drawing, table);
  return table;
}
