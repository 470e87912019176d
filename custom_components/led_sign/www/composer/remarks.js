// The lines under a control: warnings, errors, and what became of a command.

import { element } from "./dom.js";

/** @import { Result, Warned } from "./types.js" */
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

  /** @param {Warned} warned */
  warn(warned) {
    this.#say(this.#warnings(warned));
  }

  /** @param {unknown} error */
  fail(error) {
    this.#say([["error", error instanceof Error ? error.message : String(error)]]);
  }

  /**
   * @param {Result} result
   * @param {{ done?: string, queued?: string }} [notes] For what the dots do not show.
   */
  report(result, { done = "", queued = this.#words.queued } = {}) {
    const { deferred } = this.#words;
    const note = { deferred, queued, ok: done, sent: done }[result.status] ?? "";
    this.#say([["note", note], ...this.#warnings(result)]);
  }

  /**
   * In the user's language, where that has the kind.
   * @param {Warned} warned
   */
  #warnings({ warnings, warning_kinds: kinds = [] }) {
    return warnings.map((english, index) => {
      const facts = kinds[index] ?? {};
      const own = this.#words.warnings[facts.kind]?.replace(/{(\w+)}/g, (_, name) => facts[name]);
      return ["warning", own ?? english];
    });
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
