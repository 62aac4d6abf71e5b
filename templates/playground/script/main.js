// Starts the page. Every change goes through `update`, and each part then catches up with the state.

import { UNREACHABLE, catalogue } from "./host.js";
import { run } from "./api.js";
import { enableChoices, showChoices } from "./choices.js";
import { byId, find, make, onPress, toast } from "./dom.js";
import { Exercises } from "./exercises.js";
import { copy } from "./export.js";
import { Result } from "./result.js";
import { RESTORE, Rules } from "./rules.js";
import { attemptAt, decode, encode, isBegun, saveAttempt, store } from "./state.js";
import { showStatus } from "./status.js";
import { loadLast, preset } from "./storage.js";

/** @import { State, Update } from "./state.js" */

/** About the time between two keys of a fluent typist. */
const TYPING_MS = 120;

const bundled = await catalogue().catch((error) => {
  showStatus("wrong", [UNREACHABLE]);
  byId("result").ariaBusy = "false";
  throw error;
});
const systems = find("#system", HTMLSelectElement);
const samples = find("#samples", HTMLSelectElement);
/** Stands in the list for a system that is not one of the bundled ones. */
const other = make("option", { value: "" });
/** What a teacher has built in, and its place in the list. */
const course = preset ? decode(preset) : null;
const courseOption = make("option", { value: "#course" }, "Your class’s rules and exercises");

/** @param {string} name */
function systemNamed(name) {
  return bundled.systems.find((system) => system.name.toLowerCase() === name.toLowerCase());
}

/**
 * A link that has no work of its own shows what this browser has, unless it is a plain one to guided practice.
 * @param {string} fragment
 * @returns {State}
 */
function fromLink(fragment) {
  const { isNewer, system: name = bundled.default, query, ...rest } = decode(fragment);
  if (isNewer) toast("This link is from a newer downarrow, and some of it may be lost.");
  const system = systemNamed(name);
  const linked = { ...rest, system: system?.name ?? name, query: query ?? system?.samples[0] ?? "" };

  const own = attemptAt(linked);
  const moves = linked.moves.length === 0 && linked.exercises ? own.moves : linked.moves;
  return { ...linked, moves, work: isBegun(linked.work) ? linked.work : own.work };
}

const state = fromLink(location.hash || loadLast() || preset);

/** @type {Update} */
function update(changes, { typed = false, replaces = false, quiet = false } = {}) {
  const isOtherGoal = "query" in changes || "system" in changes;
  Object.assign(state, changes);
  if (isOtherGoal) Object.assign(state, attemptAt(state));
  else if ("moves" in changes || "work" in changes) saveAttempt(state);

  store(state, replaces);
  if (!quiet) refresh(typed ? TYPING_MS : 0);
}

const result = new Result(state, update);
const rules = new Rules(state, update);
const exercises = new Exercises(state, update, () => rules.stem);
enableChoices(update);

/** @param {number} delay */
function refresh(delay) {
  const system = systemNamed(state.system);
  find(`#modes [value=${state.mode}]`, HTMLInputElement).checked = true;
  for (const part of document.querySelectorAll("[data-modes]")) {
    part.toggleAttribute("hidden", !part.getAttribute("data-modes")?.split(" ").includes(state.mode));
  }

  const isCourse = course?.system === state.system && course.rules === state.rules && course.exercises === state.exercises;
  const isOther = !isCourse && (state.rules !== null || !system);
  other.text = state.rules === null ? state.system : `Your own rules, from ${state.system}`;
  if (isOther) systems.prepend(other);
  else other.remove();
  systems.value = isCourse ? courseOption.value : isOther ? "" : state.system;

  if (samples.dataset.system !== state.system) {
    samples.dataset.system = state.system;
    const options = (system?.samples ?? []).map((sample) => new Option(sample, sample));
    samples.replaceChildren(make("option", { value: "", disabled: true }, "Choose…"), ...options);
  }
  samples.value = system?.samples.includes(state.query) ? state.query : "";

  showChoices(state);
  // The panel goes first, because its width decides the result's.
  rules.refresh(system?.source ?? "", course?.system === state.system ? course.rules : null, delay);
  result.refresh(delay);
  exercises.refresh(delay);
}

/**
 * A query of the user's own stays if the new system reads it. Otherwise a sample takes its place.
 * @param {string} system
 */
async function changeSystem(system) {
  const { mode, query } = state;
  const sample = systemNamed(system)?.samples[0] ?? "";
  const isOwn = query.trim() !== "" && samples.value === "";
  if (state.rules !== null) toast(RESTORE);
  // A class's exercises are for its own rules.
  const exercises = state.exercises === course?.exercises ? "" : state.exercises;
  update({ system, rules: null, exercises, query: isOwn ? query : sample }, { replaces: true });
  if (!isOwn) return;
  // Practising with no moves reads a query, and searches for nothing.
  const { verdict } = await run({ mode: mode === "trace" ? mode : "practise", system, query });
  if (verdict === "unreadable" && state.system === system && state.query === query) {
    update({ query: sample });
  }
}

for (const { name, title } of bundled.systems) systems.add(new Option(`${name} — ${title}`, name));
if (course) systems.prepend(courseOption);
systems.addEventListener("change", () => {
  if (!courseOption.selected) return changeSystem(systems.value);
  const { system, rules, exercises, mode, query } = fromLink(preset);
  update({ system, rules, exercises, mode, query }, { replaces: true });
});
samples.addEventListener("change", () => update({ query: samples.value }, { replaces: true }));
byId("modes").addEventListener("change", () => {
  update({ mode: find("#modes :checked", HTMLInputElement).value });
});
onPress("share", () => copy(new URL(encode(state), location.href).href, "Copied a link to this page as it is."));
addEventListener("hashchange", () => {
  Object.assign(state, fromLink(location.hash || preset));
  refresh(0);
});
addEventListener("resize", () => refresh(TYPING_MS));
refresh(0);
