// The verdict, above the drawing.

import { byId, make } from "./dom.js";

/**
 * @param {string | undefined} tone
 * @param {string[]} notes
 */
export function showStatus(tone, [first = "", ...reason]) {
  const [, verdict, rest] = /^([^:,]*)(.*)$/s.exec(first) ?? [];
  const word = verdict.charAt(0).toUpperCase() + verdict.slice(1);
  byId("status").dataset.tone = tone ?? "";
  byId("verdict").replaceChildren(tone ? make("strong", {}, word) : word, rest);
  byId("reason").textContent = reason.map((line) => line.replace(/^ {2}/, "")).join("\n");
}
