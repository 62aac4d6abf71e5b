// Makes each tree one stop of the Tab key. Within it, the arrow keys move between rule names.

import { all, closest, partOf, premisesOf } from "./dom.js";

/** @type {Record<string, (step: HTMLElement) => HTMLElement | null | undefined>} */
const MOVES = {
  ArrowUp: (step) => inferencesAbove(step)[0],
  ArrowDown: stepBelow,
  ArrowLeft: (step) => stepBeside(step, -1),
  ArrowRight: (step) => stepBeside(step, 1),
  Home: (step) => closest(step, ".du-tree > .du-step"),
};

/** @param {HTMLElement} drawing */
export function enableKeys(drawing) {
  for (const name of all(drawing, ".du-block .du-rule")) {
    name.tabIndex = name.matches(".du-tree > * > *") ? 0 : -1;
  }
  drawing.addEventListener("keydown", (event) => {
    const step = closest(event.target, ".du-rule")?.parentElement;
    const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (!step || modified || !Object.hasOwn(MOVES, event.key)) return;
    event.preventDefault();
    const next = MOVES[event.key](step);
    if (next) partOf(next, "rule")?.focus();
  });
}

/**
 * The premises that are in view and have a rule's name.
 * @param {HTMLElement} step
 */
function inferencesAbove(step) {
  if (step.classList.contains("du-folded")) return [];
  return premisesOf(step).filter((premise) => partOf(premise, "rule"));
}

/** @param {HTMLElement} step */
function stepBelow(step) {
  return closest(step.parentElement, ".du-step");
}

/**
 * @param {HTMLElement} step
 * @param {number} offset
 */
function stepBeside(step, offset) {
  const below = stepBelow(step);
  const row = below ? inferencesAbove(below) : [];
  return row[row.indexOf(step) + offset];
}
