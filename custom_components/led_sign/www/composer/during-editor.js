// A slide's dates, days and hours.

import { element, inputField, redraw, write } from "./dom.js";

/** @import { During, Window } from "./types.js" */
/** @import { Words } from "./words.js" */

const KEYS = /** @type {const} */ (["from", "until", "days", "time"]);
const DATE = /^(\d{4}-\d\d-\d\d)?$/;

export class DuringEditor {
  /** @type {During | undefined} */
  #during;
  #words;
  #onEdit;
  #fields = element("div", { class: "window" });
  #hint = element("small");

  /**
   * @param {Words} words
   * @param {() => void} onEdit
   */
  constructor(words, onEdit) {
    this.#words = words;
    this.#onEdit = onEdit;
    const parts = [element("summary", {}, words.during), this.#fields, this.#hint];
    this.element = element("details", { class: "during" }, ...parts);
    this.open(undefined);
  }

  get during() {
    return this.#during;
  }

  /** @param {During | undefined} during Several windows were written elsewhere, and stay. */
  open(during) {
    this.#during = during;
    const areSeveral = Array.isArray(during);
    redraw(this.#fields, ...(areSeveral ? [] : KEYS.map((key) => this.#field(key, during ?? {}))));
    write(this.#hint, areSeveral ? this.#words.severalWindows : this.#words.duringHint);
    if (during) this.element.open = true;
  }

  /**
   * @param {typeof KEYS[number]} key
   * @param {Window} window
   */
  #field(key, window) {
    const [value, example] = [String(window[key] ?? ""), this.#words.windowExamples[key]];
    const isDate = (key === "from" || key === "until") && DATE.test(value);
    const onInput = (/** @type {string} */ typed) => {
      const given = Object.entries({ ...this.#during, [key]: typed.trim() }).filter(([, v]) => v);
      this.#during = given.length ? Object.fromEntries(given) : undefined;
      this.#onEdit();
    };
    const look = { type: isDate ? "date" : "text", placeholder: example };
    return inputField(this.#words.window[key], value, onInput, look);
  }
}
