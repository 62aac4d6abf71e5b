// Undo and redo, over values that are never changed in place.

const MOST_KEPT = 500;

/** @template T */
export class History {
  /** @type {T[]} */
  past = [];
  /** @type {T[]} */
  future = [];

  /** @param {T} before the value that is about to be replaced */
  record(before) {
    this.past = [...this.past.slice(1 - MOST_KEPT), before];
    this.future = [];
  }

  /** @param {T} now */
  undo(now) {
    return step(this.past, this.future, now);
  }

  /** @param {T} now */
  redo(now) {
    return step(this.future, this.past, now);
  }
}

/**
 * @template T
 * @param {T[]} from
 * @param {T[]} to
 * @param {T} now
 */
function step(from, to, now) {
  if (from.length > 0) to.push(now);
  return from.pop() ?? now;
}
