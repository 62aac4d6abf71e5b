// Folds and unfolds subtrees. A rule's name is the control that keyboards and screen readers use;
// a pointer has the larger target of the conclusion.

import { trimBars } from "./bars.js";
import { all, closest, onButton, one, partOf } from "./dom.js";

/** @param {HTMLElement} drawing */
export function enableFolding(drawing) {
  for (const name of all(drawing, ".du-block .du-rule:has(~ .du-premises)")) {
    name.role = "button";
    if (!name.textContent) name.ariaLabel = "A step with no name";
    name.ariaExpanded = "true";
  }
  drawing.addEventListener("click", (event) => {
    const step = closest(event.target, ".du-step");
    if (step && asksToFold(event, step)) toggleFold(step);
  });
  drawing.addEventListener("keydown", (event) => {
    const step = closest(event.target, ".du-rule[aria-expanded]")?.parentElement;
    if (!step || (event.key !== "Enter" && event.key !== " ")) return;
    event.preventDefault();
    toggleFold(step);
  });
  onButton(drawing, "unfold", () => {
    const first = drawing.querySelector(".du-folded");
    unfoldAll(drawing);
    if (first) partOf(first, "rule")?.focus();
  });
}

/** @param {HTMLElement} drawing */
export function unfoldAll(drawing) {
  setFolded(drawing, all(drawing, ".du-folded"), false);
}

/**
 * @param {MouseEvent} click
 * @param {HTMLElement} step
 */
function asksToFold(click, step) {
  if (!partOf(step, "rule")?.ariaExpanded || closest(click.target, "a")) return false;
  // A click that no pointer made comes from a screen reader.
  if (closest(click.target, ".du-rule")) return click.detail === 0;
  if (closest(click.target, ".du-judgment")) return getSelection()?.isCollapsed ?? true;
  return click.target === step && step.classList.contains("du-folded");
}

/** @param {HTMLElement} step */
function toggleFold(step) {
  const drawing = closest(step, ".downarrow");
  if (!drawing) return;
  const before = step.getBoundingClientRect().bottom;
  setFolded(drawing, [step], !step.classList.contains("du-folded"));
  // A tree grows upward, so follow it to keep the conclusion where the reader is looking.
  scrollBy({ top: step.getBoundingClientRect().bottom - before, behavior: "instant" });
}

/**
 * @param {HTMLElement} drawing
 * @param {HTMLElement[]} steps
 * @param {boolean} folded
 */
function setFolded(drawing, steps, folded) {
  for (const step of steps) {
    step.classList.toggle("du-folded", folded);
    partOf(step, "rule")?.setAttribute("aria-expanded", String(!folded));
  }
  one(drawing, 'button[name="unfold"]').hidden = !drawing.querySelector(".du-folded");
  trimBars([...new Set(steps.flatMap((step) => step.closest(".du-tree") ?? []))]);
}
