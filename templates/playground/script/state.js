// All that the user has entered, and the URL fragment that holds it.
//
// Links are kept in lecture notes, so version 1 of the fragment can gain keys but never change.

import { loadWork, saveLast, saveWork } from "./storage.js";

/** @import { Move, Work } from "./api.js" */

/**
 * @typedef {object} State
 * @property {string} mode
 * @property {string} system a bundled one, which gives the samples even when `rules` replaces it
 * @property {string | null} rules the user's own rule file
 * @property {string} query
 * @property {string} outline
 * @property {string} goals those to check the outline against, one to a line
 * @property {string} exercises a teacher's goals, one to a line
 * @property {string} level of practice: "guided" or "written"
 * @property {Move[]} moves the query's tree at the first level
 * @property {Work} work and at the second
 * @property {Record<string, string>} style by the names of the flags
 * @property {boolean} all whether a trace takes every path
 * @property {boolean} trees whether it draws each step
 * @property {boolean} edit whether the rules are shown as a file
 */

/**
 * @typedef {object} Manner how a change came about
 * @property {boolean} [typed] by a keystroke, which another may soon follow
 * @property {boolean} [replaces] it replaces the user's work, which Back should then restore
 * @property {boolean} [quiet] it is to be kept, but not yet answered
 *
 * @typedef {(changes: Partial<State>, manner?: Manner) => void} Update
 */

/** @type {Work} */
export const NO_WORK = { steps: [{}] };

const VERSION = "1";
const MODES = ["derive", "trace", "practise", "verify"];
const LEVELS = ["guided", "written"];
const STYLE = "style.";
/** The keys of style that concern paper, and so nothing that the page shows. */
const FOR_PAPER = ["width", "height", "font-size", "paper", "landscape", "crop"];
const REWRITE_MS = 1000;
let rewriteTimer = 0;

/**
 * The level of a link that names none.
 * @param {string} mode
 * @param {Move[]} moves
 */
function usualLevel(mode, moves) {
  return mode === "practise" || moves.length > 0 ? "guided" : "written";
}

/**
 * What a fragment says. It has no `system` or `query` if the fragment has none.
 * @param {string} fragment
 * @returns {Omit<State, "system" | "query"> & { system?: string, query?: string, isNewer: boolean }}
 */
export function decode(fragment) {
  const keys = new URLSearchParams(fragment.replace(/^#/, ""));
  const mode = MODES.find((mode) => mode === keys.get("mode")) ?? MODES[0];
  const moves = parsed(keys.get("moves"), areMoves) ?? [];
  const style = Array.from(keys).filter(([key]) => key.startsWith(STYLE));

  return {
    isNewer: (keys.get("v") ?? VERSION) !== VERSION,
    mode,
    system: keys.get("system") ?? undefined,
    rules: keys.get("rules"),
    query: keys.get("query") ?? undefined,
    outline: keys.get("outline") ?? "",
    goals: keys.get("goals") ?? "",
    exercises: keys.get("exercises") ?? "",
    level: LEVELS.find((level) => level === keys.get("level")) ?? usualLevel(mode, moves),
    moves,
    work: parsed(keys.get("work"), isWork) ?? NO_WORK,
    style: Object.fromEntries(style.map(([key, value]) => [key.slice(STYLE.length), value])),
    all: keys.get("all") === "1",
    trees: keys.get("trees") === "1",
    edit: keys.get("edit") === "1",
  };
}

/**
 * @template T
 * @param {string | null} json
 * @param {(value: T) => boolean} isSound it may also throw
 * @returns {T | null} none, if the link was cut short or mistyped
 */
function parsed(json, isSound) {
  try {
    const value = JSON.parse(json ?? "");
    return isSound(value) ? value : null;
  } catch {
    return null;
  }
}

/** @param {unknown} value */
const isText = (value) => typeof value === "string";
/** @param {number} value */
const isPlace = (value) => Number.isSafeInteger(value) && value >= 0 && value < 2 ** 31;

/** @param {Move[]} moves */
function areMoves(moves) {
  return moves.every(({ goal, rule, with: values = {} }) => isPlace(goal) && isText(rule) && Object.values(values).every(isText));
}

/** @param {Work} work */
function isWork({ steps, aside = [] }) {
  /** @param {Work["steps"][number]} step */
  const isStep = ({ rule = "", parts = {}, premises = [] }) =>
    isText(rule) &&
    premises.every(isPlace) &&
    Object.entries(parts).every(([place, text]) => /^\d{1,2}$/.test(place) && isText(text));
  return steps.length > 0 && steps.every(isStep) && aside.every(({ step, judgment }) => isPlace(step) && isText(judgment));
}

/** @param {Work} work */
export function isBegun(work) {
  return JSON.stringify(work) !== JSON.stringify(NO_WORK);
}

/**
 * @param {URLSearchParams} keys
 * @param {Pick<State, "moves" | "work">} attempt
 */
function withAttempt(keys, { moves, work }) {
  if (moves.length > 0) keys.set("moves", JSON.stringify(moves));
  if (isBegun(work)) keys.set("work", JSON.stringify(work));
  return keys;
}

/** @param {State} state */
export function encode(state) {
  const { mode, system, rules, query, level, moves, style } = state;
  const keys = withAttempt(new URLSearchParams({ v: VERSION, mode, system, query }), state);
  if (level !== usualLevel(mode, moves)) keys.set("level", level);

  for (const key of /** @type {const} */ (["outline", "goals", "exercises"])) {
    if (state[key]) keys.set(key, state[key]);
  }
  if (rules !== null) keys.set("rules", rules);
  for (const key of /** @type {const} */ (["all", "trees", "edit"])) {
    if (state[key]) keys.set(key, "1");
  }
  for (const [key, value] of Object.entries(style)) keys.set(STYLE + key, value);
  return `#${keys}`;
}

/**
 * What has been done on a goal in this browser.
 * @param {{ system: string, query: string }} goal
 */
export function attemptAt(goal) {
  const { moves, work } = decode(loadWork(goal));
  return { moves, work };
}

/** @param {State} state */
export function saveAttempt(state) {
  saveWork(state, String(withAttempt(new URLSearchParams(), state)));
}

/**
 * Puts the state in the address bar, and in the browser's storage.
 * @param {State} state
 * @param {boolean} asNewEntry
 */
export function store(state, asNewEntry) {
  const fragment = encode(state);
  saveLast(fragment);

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
 * The style of what the page itself draws.
 * @param {State} state
 */
export function screenStyle({ style }) {
  return Object.fromEntries(Object.entries(style).filter(([key]) => !FOR_PAPER.includes(key)));
}

/**
 * The part of a request that says what to work on.
 * @param {State} state
 */
export function requestFor(state) {
  const { mode, system, rules, query, outline, goals, all, trees, level, moves, work } = state;
  if (mode === "verify") return { mode, system, rules, outline, goals };
  if (mode === "trace") return { mode, system, rules, query, all, trees };
  return { mode, system, rules, query, ...(mode === "practise" && (level === "written" ? { work } : { moves })) };
}
