// Undo and redo. The browser's own knows only what was typed, and forgets it at any other change.

const KEPT = 200;
const TYPING_PAUSE = 1000; // milliseconds, after which typing is another step

/** @template State */
export class History {
  /** @type {State[]} */
  #past = [];
  /** @type {State[]} */
  #future = [];
  #present;
  #typedAt = -Infinity;

  /** @param {State} first */
  constructor(first) {
    this.#present = first;
  }

  /**
   * @param {State} state After an edit.
   * @param {boolean} typed
   */
  note(state, typed) {
    const now = performance.now();
    if (!typed || now - this.#typedAt > TYPING_PAUSE) {
      this.#past = [...this.#past.slice(-KEPT), this.#present];
    }
    this.#typedAt = typed ? now : -Infinity;
    this.#present = state;
    this.#future = [];
  }

  /** @param {State} state */
  has(state) {
    return JSON.stringify(state) === JSON.stringify(this.#present);
  }

  /**
   * @param {"undo" | "redo"} way
   * @returns {State | undefined} Nothing if there is no step that way.
   */
  go(way) {
    const [from, to] = way === "undo" ? [this.#past, this.#future] : [this.#future, this.#past];
    const state = from.pop();
    if (state === undefined) return undefined;
    to.push(this.#present);
    this.#typedAt = -Infinity;
    return (this.#present = state);
  }
}
