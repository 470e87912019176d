// The lines under a control: warnings, errors, and what became of a command.

import { element } from "./dom.js";

/** @import { Result } from "./types.js" */
/** @import { Words } from "./words.js" */

export class Remarks {
  element = element("div", { class: "remarks", "aria-live": "polite" });
  #words;
  /** @type {string[][]} */
  #lines = [];

  /** @param {Words} words */
  constructor(words) {
    this.#words = words;
  }

  clear() {
    this.#say([]);
  }

  /** What was kept for it has now been sent. */
  signIsBack() {
    this.#say(this.#lines.filter(([, text]) => text !== this.#words.deferred));
  }

  /** @param {string[]} warnings */
  warn(warnings) {
    this.#say(warnings.map((warning) => ["warning", warning]));
  }

  /** @param {unknown} error */
  fail(error) {
    this.#say([["error", error instanceof Error ? error.message : String(error)]]);
  }

  /**
   * @param {Result} result
   * @param {string} [done] For a success that the dots do not show.
   */
  report({ status, message, warnings }, done = "") {
    const { deferred } = this.#words;
    // Any other reason to wait, such as the ration of brightness, is the core's to explain.
    const queued = message?.includes("its turn") ? this.#words.queued : message;
    const note = { deferred, queued, ok: done, sent: done }[status] ?? "";
    this.#say([["note", note], ...warnings.map((warning) => ["warning", warning])]);
  }

  /** @param {string[][]} lines Each is a kind and a text. */
  #say(lines) {
    // A screen reader would read the same lines out again.
    if (JSON.stringify(lines) === JSON.stringify(this.#lines)) return;
    this.#lines = lines;
    const paragraphs = lines
      .filter(([, text]) => text)
      .map(([kind, text]) => element("p", { class: kind }, text));
    this.element.replaceChildren(...paragraphs);
  }
}
