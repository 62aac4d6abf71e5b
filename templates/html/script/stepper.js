// Steps through a drawing in evaluation order: premises from left to right, then their conclusion.

import { all, announce, onButton, one, partOf, premisesOf, targetOf } from "./dom.js";
import { unfoldAll } from "./fold.js";

/**
 * A step of a tree or a line of a trace, with the goals that are taken up on the way to it.
 * @typedef {{ element: HTMLElement, goals: HTMLElement[] }} Stop
 */

/** Where the order starts anew: at the root of a derivation, and at each line of a trace. */
const STARTS = ".du-derivation > :first-child .du-tree > .du-step, .du-line";

/** @param {HTMLElement} drawing */
export function enableStepper(drawing) {
  const stepper = new Stepper(drawing);
  onButton(drawing, "start", () => stepper.start()).hidden = !drawing.querySelector(STARTS);
  onButton(drawing, "back", () => stepper.move(-1));
  onButton(drawing, "next", () => stepper.move(1));
  onButton(drawing, "stop", () => stepper.stop());

  /** @type {Record<string, () => void>} */
  const keys = {
    ArrowLeft: () => stepper.move(-1),
    ArrowRight: () => stepper.move(1),
    Home: () => stepper.move(-Infinity),
    End: () => stepper.move(Infinity),
    Escape: () => stepper.stop(),
  };
  one(drawing, ".du-toolbar").addEventListener("keydown", (event) => {
    if (!stepper.running || event.altKey || event.metaKey || !Object.hasOwn(keys, event.key)) return;
    event.preventDefault();
    keys[event.key]();
  });
}

class Stepper {
  /** @type {Stop[]} */
  #stops = [];
  /** The current stop. Those after it have the class `du-ahead`. */
  #at = -1;
  /** @type {Node[]} */
  #hint;

  /** @param {HTMLElement} drawing */
  constructor(drawing) {
    this.drawing = drawing;
    this.#hint = [...one(drawing, ".du-status").childNodes];
  }

  get running() {
    return this.#stops.length > 0;
  }

  start() {
    this.#stops = evaluationOrder(all(this.drawing, STARTS));
    this.#at = -1;
    for (const { element } of this.#stops) element.classList.add("du-ahead");
    this.#showControls();
    this.move(1);
  }

  stop() {
    for (const { element } of this.#stops) {
      element.classList.remove("du-ahead", "du-goal", "du-current");
    }
    this.#stops = [];
    this.#showControls();
    announce(this.drawing, ...this.#hint);
  }

  /** @param {number} distance */
  move(distance) {
    const last = this.#stops.length - 1;
    const to = Math.max(0, Math.min(this.#at + distance, last));
    this.#stops[this.#at]?.element.classList.remove("du-current");
    while (this.#at < to) setReached(this.#stops[++this.#at], true);
    while (this.#at > to) setReached(this.#stops[this.#at--], false);

    const { element } = this.#stops[to];
    element.classList.add("du-current");
    unfoldAll(this.drawing);
    (partOf(element, "judgment") ?? element).scrollIntoView({ block: "nearest", inline: "nearest" });
    this.#button("back").ariaDisabled = String(to === 0);
    this.#button("next").ariaDisabled = String(to === last);
    announce(this.drawing, `${to + 1} of ${last + 1}: `, ...describe(element));
  }

  #showControls() {
    this.drawing.classList.toggle("du-stepping", this.running);
    for (const name of ["back", "next", "stop"]) this.#button(name).hidden = !this.running;
    this.#button("start").hidden = this.running;
    this.#button(this.running ? "next" : "start").focus({ preventScroll: true });
  }

  /** @param {string} name */
  #button(name) {
    return one(this.drawing, `button[name="${name}"]`);
  }
}

/**
 * A named derivation is gone through where it is first cited.
 * @param {HTMLElement[]} roots
 * @returns {Stop[]}
 */
function evaluationOrder(roots) {
  const stops = [];
  const entered = new Set();
  const pending = roots.toReversed().map((element) => ({ element, proved: false }));
  let goals = [];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { element, proved } = next;
    if (proved) {
      stops.push({ element, goals });
      goals = [];
    } else if (!entered.has(element)) {
      entered.add(element);
      goals.push(element);
      pending.push({ element, proved: true });
      for (const need of needsOf(element).reverse()) pending.push({ element: need, proved: false });
    }
  }
  return stops;
}

/**
 * A step's premises, or the root of the derivation that it cites.
 * @param {HTMLElement} step
 */
function needsOf(step) {
  const citation = partOf(step, "above")?.querySelector("a");
  const cited = citation && targetOf(citation);
  return cited ? [one(cited, ".du-step")] : premisesOf(step);
}

/**
 * @param {Stop} stop
 * @param {boolean} reached
 */
function setReached({ element, goals }, reached) {
  element.classList.toggle("du-ahead", !reached);
  for (const goal of goals) goal.classList.toggle("du-goal", reached);
}

/** @param {HTMLElement} element a step, or a line of a trace */
function describe(element) {
  const what = partOf(element, "judgment") ?? one(element, ".du-state");
  const why =
    partOf(element, "rule") ??
    partOf(element, "above")?.querySelector("a") ??
    element.querySelector(".du-by");
  return why?.textContent ? [...copyOf(what), " by ", ...copyOf(why)] : copyOf(what);
}

/** @param {Element} element */
function copyOf(element) {
  return [...element.cloneNode(true).childNodes];
}
