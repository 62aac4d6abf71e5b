// All that the user has entered, and the URL fragment that holds it.
//
// Links are kept in lecture notes, so version 1 of the fragment can gain keys but never change.

/** @import { Move } from "./api.js" */

/**
 * @typedef {object} State
 * @property {string} mode
 * @property {string} system a bundled one, which gives the samples even when `rules` replaces it
 * @property {string | null} rules the user's own rule file
 * @property {string} query
 * @property {string} outline
 * @property {Move[]} moves
 * @property {boolean} edit whether the rules are shown as a file
 */

/**
 * @typedef {object} Manner how a change came about
 * @property {boolean} [typed] by a keystroke, which another may soon follow
 * @property {boolean} [replaces] it replaces the user's work, which Back should then restore
 *
 * @typedef {(changes: Partial<State>, manner?: Manner) => void} Update
 */

const VERSION = "1";
const MODES = ["derive", "trace", "practise", "verify"];
const REWRITE_MS = 1000;
let rewriteTimer = 0;

/**
 * What a fragment says. It has no `system` or `query` if the fragment has none.
 * @param {string} fragment
 * @returns {Omit<State, "system" | "query"> & { system?: string, query?: string, isNewer: boolean }}
 */
export function decode(fragment) {
  const keys = new URLSearchParams(fragment.replace(/^#/, ""));
  return {
    isNewer: (keys.get("v") ?? VERSION) !== VERSION,
    mode: MODES.find((mode) => mode === keys.get("mode")) ?? MODES[0],
    system: keys.get("system") ?? undefined,
    rules: keys.get("rules"),
    query: keys.get("query") ?? undefined,
    outline: keys.get("outline") ?? "",
    moves: decodeMoves(keys.get("moves") ?? "[]"),
    edit: keys.get("edit") === "1",
  };
}

/**
 * @param {string} json
 * @returns {Move[]} none, if the link was cut short or mistyped
 */
function decodeMoves(json) {
  /** @param {Move} move */
  const isMove = ({ goal, rule, with: values = {} }) =>
    Number.isSafeInteger(goal) &&
    goal >= 0 &&
    typeof rule === "string" &&
    Object.values(values).every((value) => typeof value === "string");
  try {
    const moves = JSON.parse(json);
    return moves.every(isMove) ? moves : [];
  } catch {
    return [];
  }
}

/** @param {State} state */
export function encode({ mode, system, rules, query, outline, moves, edit }) {
  const keys = new URLSearchParams({ v: VERSION, mode, system, query });
  if (moves.length > 0) keys.set("moves", JSON.stringify(moves));
  if (outline) keys.set("outline", outline);
  if (rules !== null) keys.set("rules", rules);
  if (edit) keys.set("edit", "1");
  return `#${keys}`;
}

/**
 * Puts the state in the address bar.
 * @param {State} state
 * @param {boolean} asNewEntry
 */
export function store(state, asNewEntry) {
  const fragment = encode(state);
  clearTimeout(rewriteTimer);
  try {
    if (asNewEntry) history.pushState(null, "", fragment);
    else history.replaceState(null, "", fragment);
  } catch {
    // Browsers ration these calls. Some then throw, and others do nothing.
  }
  if (location.hash !== fragment) rewriteTimer = setTimeout(store, REWRITE_MS, state, false);
}

/**
 * The part of a request that says what to work on.
 * @param {State} state
 */
export function requestFor({ mode, system, rules, query, outline, moves }) {
  if (mode === "verify") return { mode, system, rules, outline };
  return { mode, system, rules, query, moves: mode === "practise" ? moves : [] };
}
