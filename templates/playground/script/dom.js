// Finds and makes the page's elements. Text is only ever inserted as text.

const TOAST_MS = 4000;
const LONGEST_PRESS_MS = 1000;
let toastTimer = 0;

/** @type {Promise<unknown>} */
let release = Promise.resolve();
addEventListener("pointerdown", () => {
  release = new Promise((resolve) => {
    const done = new AbortController();
    const finish = () => {
      done.abort();
      setTimeout(resolve);
    };
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, finish, { signal: done.signal });
    setTimeout(finish, LONGEST_PRESS_MS);
  });
});

/** Waits for the end of a click that has begun, which would be lost if its button moved. */
export function afterClick() {
  return release;
}

/**
 * An element that index.html always has.
 * @template {HTMLElement} T
 * @param {string} selector
 * @param {new () => T} kind
 * @param {ParentNode} within
 * @returns {T}
 */
export function find(selector, kind, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof kind)) throw new Error(`playground: no ${selector}`);
  return element;
}

/** @param {string} id */
export function byId(id) {
  return find(`#${id}`, HTMLElement);
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {...(string | Node)} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, properties, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...children);
  return element;
}

/**
 * @param {string} label
 * @param {() => void} onclick
 */
export function button(label, onclick) {
  return make("button", { type: "button", onclick }, label);
}

/**
 * A message, with what it quotes and any rule that it draws in the font of the field.
 * @param {string} message
 */
export function prose(message) {
  const [first, ...hints] = message.split("\n");
  const drawsRule = hints.some((hint) => hint.trimStart().startsWith("---"));
  const parts = (drawsRule ? first : message).split(/`([^`\n]+)`/);
  const span = make("span", {}, ...parts.map((part, at) => (at % 2 ? make("code", {}, part) : part)));
  if (drawsRule) span.append(make("pre", {}, hints.join("\n")));
  return span;
}

/**
 * Calls `action` when a button is pressed, unless it is marked as disabled. A button is never
 * really disabled, because it would then drop the keyboard's focus.
 * @param {string} id
 * @param {() => void} action
 */
export function onPress(id, action) {
  const button = byId(id);
  button.addEventListener("click", () => button.ariaDisabled !== "true" && action());
}

/**
 * @param {string} id
 * @param {boolean} enabled
 */
export function enable(id, enabled) {
  byId(id).ariaDisabled = String(!enabled);
}

/**
 * Says what has just happened, for a few seconds.
 * @param {string} message
 */
export function toast(message) {
  byId("toast").textContent = message;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId("toast").replaceChildren(), TOAST_MS);
}
