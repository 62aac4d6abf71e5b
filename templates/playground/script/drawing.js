// A place for the HTML renderer's markup.

import { init } from "./downarrow.js";

/** A narrower tree would be cut into many small pieces. Scrolling is the lesser evil. */
const FEWEST_COLUMNS = 44;
/** The renderer estimates widths, so leave it some slack. */
const SLACK_COLUMNS = 4;

export class Drawing {
  /** @type {string | null} */
  #markup = null;

  /** @param {HTMLElement} element */
  constructor(element) {
    this.element = element;
    element.addEventListener("click", (event) => this.#follow(event));
  }

  /**
   * The width to fit, in columns of half an em.
   * @param {HTMLElement} box
   */
  columns(box = this.element) {
    const column = parseFloat(getComputedStyle(this.element).fontSize) / 2;
    return Math.max(FEWEST_COLUMNS, Math.floor(box.clientWidth / column) - SLACK_COLUMNS);
  }

  /** @param {string | null} markup from the engine, which has escaped all the text in it */
  show(markup) {
    this.element.classList.remove("stale");
    // The same drawing keeps its folds, its scrolling and the focus.
    if (markup === this.#markup) return;
    this.#markup = markup;
    this.element.innerHTML = markup ?? "";
    init(this.element);
  }

  /** Keeps what is drawn, as something that no longer answers to the text. */
  dim() {
    this.element.classList.add("stale");
  }

  /**
   * Follows a link within the drawing without touching the URL, whose fragment holds the state.
   * @param {MouseEvent} event
   */
  #follow(event) {
    const link = event.target instanceof Element ? event.target.closest("a[href^='#']") : null;
    if (!link) return;
    event.preventDefault();
    const target = document.getElementById(link.getAttribute("href")?.slice(1) ?? "");
    if (!target) return;
    this.element.querySelector(".visited")?.classList.remove("visited");
    (target.querySelector(".du-named > :first-child") ?? target).classList.add("visited");
    target.tabIndex = -1;
    target.focus({ preventScroll: true });
    target.scrollIntoView({ block: "nearest" });
  }
}
