// The controls that each set one thing in the state: the level, what a trace shows, and the style.

import { byId, find } from "./dom.js";

/** @import { State, Update } from "./state.js" */

const FLAGS = /** @type {const} */ (["all", "trees"]);

/** Each is named for its flag on the command line. */
function styleControls() {
  return /** @type {NodeListOf<HTMLInputElement | HTMLSelectElement>} */ (byId("style").querySelectorAll("[name]"));
}

/**
 * @param {Element} control
 * @returns {control is HTMLInputElement & { type: "checkbox" }}
 */
function isBox(control) {
  return control instanceof HTMLInputElement && control.type === "checkbox";
}

/** @param {Update} update */
export function enableChoices(update) {
  const level = find("#level", HTMLSelectElement);
  level.addEventListener("change", () => update({ level: level.value }));
  for (const flag of FLAGS) {
    const box = find(`#${flag}`, HTMLInputElement);
    box.addEventListener("change", () => update({ [flag]: box.checked }));
  }

  byId("style").addEventListener("change", () => {
    const entries = Array.from(styleControls(), (it) => [it.name, isBox(it) && !it.checked ? "" : it.value.trim()]);
    update({ style: Object.fromEntries(entries.filter(([, value]) => value !== "")) });
  });
}

/** @param {State} state */
export function showChoices(state) {
  find("#level", HTMLSelectElement).value = state.level;
  for (const flag of FLAGS) find(`#${flag}`, HTMLInputElement).checked = state[flag];

  for (const control of styleControls()) {
    const value = state.style[control.name] ?? "";
    if (isBox(control)) control.checked = value !== "";
    else if (control !== document.activeElement) control.value = value;
  }
}
