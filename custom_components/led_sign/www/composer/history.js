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

  /** @param {State} state Something has changed that is no step, such as the selection. */
  amend(state) {
    this.#present = state;
  }

  get canUndo() {
    return this.#past.length > 0;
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

/**
 * A field of one line keeps the browser's own undo.
 * @param {HTMLElement} part
 * @param {(way: "undo" | "redo") => void} go
 */
export function onUndoKeys(part, go) {
  /** @type {(event: Event, way: "undo" | "redo") => void} */
  function take(event, way) {
    event.stopPropagation(); // a dashboard that is being edited has an undo too
    if (event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    go(way);
  }

  part.addEventListener("keydown", (event) => {
    // By the key's place too, since a Korean layout has no Z.
    const key = /^[a-z]$/i.test(event.key) ? event.key.toUpperCase() : event.code.slice(3);
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !["Z", "Y"].includes(key)) return;
    take(event, key === "Y" || event.shiftKey ? "redo" : "undo");
  });
  part.addEventListener("beforeinput", (event) => {
    if (event.inputType === "historyUndo") take(event, "undo");
    if (event.inputType === "historyRedo") take(event, "redo");
  });
}
