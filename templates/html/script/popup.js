// Explains what is pointed at or focused: a rule's name by the rule and what its metavariables
// stand for, and an abbreviation by its term in full.

import { closest, one } from "./dom.js";
import { termElement } from "./terms.js";

const SUBJECT = ".du-block :is([data-rule], [data-term])";
const BINDING_TOKENS = 300;
const ABBREVIATION_TOKENS = 20_000;
/** Long enough for a pointer to cross the gap to the popup, or to pass over a name unnoticed. */
const POINTER_DELAY_MS = 150;
const GAP_PX = 8;

/** @param {HTMLElement} drawing */
export function enablePopup(drawing) {
  const popup = new Popup(drawing);
  let timer = 0;
  /** @param {HTMLElement | null} subject */
  const show = (subject) => {
    clearTimeout(timer);
    popup.show(subject);
  };
  /** @param {PointerEvent} event */
  const follow = (event) => {
    if (event.pointerType === "touch") return;
    clearTimeout(timer);
    const target = event.type === "pointerleave" ? null : event.target;
    if (closest(target, ".du-popup")) return;
    timer = setTimeout(show, POINTER_DELAY_MS, closest(target, SUBJECT));
  };
  // Not pointerover, which also fires when the page scrolls beneath a resting pointer.
  drawing.addEventListener("pointermove", follow);
  drawing.addEventListener("pointerleave", follow);
  drawing.addEventListener("focusin", ({ target }) => {
    if (!closest(target, ".du-popup")) show(closest(target, SUBJECT));
  });
  drawing.addEventListener("focusout", ({ relatedTarget }) => {
    if (!closest(relatedTarget, ".du-popup")) show(null);
  });
  drawing.addEventListener("click", ({ target }) => {
    if (!closest(target, ".du-popup")) show(closest(target, ".du-block [data-rule]"));
  });
}

class Popup {
  /** @type {HTMLElement | null} */
  #subject = null;
  /** Removes the listeners that the open popup has on the window. */
  #listening = new AbortController();

  /** @param {HTMLElement} drawing */
  constructor(drawing) {
    this.drawing = drawing;
    this.element = one(drawing, ".du-popup");
  }

  /** @param {HTMLElement | null} subject what to explain, or `null` to close */
  show(subject) {
    if (subject === this.#subject) return;
    this.#close();
    if (subject?.isConnected) this.#open(subject);
  }

  /** @param {HTMLElement} subject */
  #open(subject) {
    this.#subject = subject;
    subject.setAttribute("aria-describedby", this.element.id);
    this.element.replaceChildren(...explain(this.drawing, subject));
    this.element.hidden = false;
    this.element.showPopover();
    place(this.element, subject);

    this.#listening = new AbortController();
    const options = { capture: true, signal: this.#listening.signal };
    addEventListener("scroll", () => place(this.element, subject), options);
    addEventListener("keydown", ({ key }) => key === "Escape" && this.#close(), options);
  }

  #close() {
    if (!this.#subject) return;
    this.#subject.removeAttribute("aria-describedby");
    this.#subject = null;
    this.#listening.abort();
    this.element.hidePopover();
    this.element.hidden = true;
  }
}

/**
 * @param {HTMLElement} drawing
 * @param {HTMLElement} subject
 * @returns {Node[]}
 */
function explain(drawing, { dataset }) {
  if (dataset.term) return [termElement(drawing, Number(dataset.term), ABBREVIATION_TOKENS, "div")];

  const rules = /** @type {HTMLTemplateElement} */ (one(drawing, ".du-rules")).content;
  const rule = rules.children[Number(dataset.rule)].cloneNode(true);
  if (!dataset.bindings) return [rule];

  const bindings = document.createElement("dl");
  for (const binding of dataset.bindings.split(" ")) {
    const [metavariable, value] = binding.split("=").map(Number);
    const name = termElement(drawing, metavariable, BINDING_TOKENS, "dt");
    name.append(" =");
    bindings.append(name, termElement(drawing, value, BINDING_TOKENS, "dd"));
  }
  return [rule, bindings];
}

/**
 * Puts the popup within the window, below its subject's conclusion or else above the subject.
 * @param {HTMLElement} popup
 * @param {HTMLElement} subject
 */
function place(popup, subject) {
  const { left, top, width } = subject.getBoundingClientRect();
  const { bottom } = (closest(subject, ".du-step") ?? subject).getBoundingClientRect();
  const right = document.documentElement.clientWidth - popup.offsetWidth - GAP_PX;
  const centre = left + (width - popup.offsetWidth) / 2;
  const above = top - GAP_PX - popup.offsetHeight;
  const fitsBelow = bottom + GAP_PX + popup.offsetHeight <= innerHeight;
  popup.style.left = `${Math.max(GAP_PX, Math.min(centre, right))}px`;
  popup.style.top = `${fitsBelow || above < 0 ? bottom + GAP_PX : above}px`;
}
