// The lines under a control: warnings, errors, and what became of a command.

import { element } from "./dom.js";
import { Failure, failureOf } from "./failures.js";
import { bringIntoView } from "./steady.js";

/** @import { Result, Warned } from "./types.js" */
/** @import { Words } from "./words.js" */

/**
 * @typedef {object} Line
 * @property {"note" | "warning" | "error"} kind
 * @property {string} text
 * @property {string} [detail]
 * @property {boolean} [whileAway] It stays until the sign is back, and no longer.
 */

const TAKEN = ["ok", "sent", "queued", "superseded", "deferred"];
const NEWS = 30000; // milliseconds, after which an outcome would pass for that of a later tap

/** @param {Result[]} results */
export const areTaken = (results) => results.every(({ status }) => TAKEN.includes(status));

/**
 * @param {unknown} error
 * @returns {Line}
 */
function errorLine(error) {
  const text = error instanceof Error ? error.message : String(error);
  const more = error instanceof Failure ? { detail: error.detail, whileAway: error.whileAway } : {};
  return { kind: "error", text, ...more };
}

/**
 * In the user's language, where that has the kind.
 * @param {Words} words
 * @param {Warned} warned
 */
export function warningsOf(words, { warnings, warning_kinds: kinds = [] }) {
  return warnings.map((english, index) => {
    const facts = kinds[index] ?? {};
    return words.warnings[facts.kind]?.replace(/{(\w+)}/g, (_, name) => facts[name]) ?? english;
  });
}

export class Remarks {
  element = element("div", { class: "remarks", "aria-live": "polite" });
  #words;
  /** @type {Line[]} */
  #lines = [];
  #timer = 0;

  /** @param {Words} words */
  constructor(words) {
    this.#words = words;
  }

  clear() {
    this.#say([]);
  }

  signIsBack() {
    this.#draw(this.#lines.filter((line) => !line.whileAway));
  }

  /** @param {Warned} draft It stands until the next. */
  warn(draft) {
    this.#say(this.#warnings(draft));
  }

  /** @param {unknown} error Of a draft. */
  refuse(error) {
    this.#say([errorLine(error)]);
  }

  /** @param {unknown} error Of a tap. */
  fail(error) {
    this.#answer([errorLine(error)]);
  }

  /**
   * @param {Result[]} results One for each sign.
   * @param {{ done?: string, queued?: string }} [notes] For what the dots do not show.
   */
  report(results, { done = "", queued = this.#words.queued } = {}) {
    if (!areTaken(results)) return this.#answer(this.#errors(results));
    const words = this.#words;
    const heard = results.filter(({ status }) => status !== "deferred");
    const away = heard.length ? words.someAway(results.length - heard.length) : words.deferred;
    // What is ended need not have been up on all of them.
    const warned = results.find(({ warning_kinds: kinds }) =>
      kinds?.some(({ kind }) => kind !== "nothing_to_end"));
    this.#answer([
      { kind: "note", text: { queued, ok: done, sent: done }[heard[0]?.status] ?? "" },
      { kind: "note", text: heard.length < results.length ? away : "", whileAway: true },
      ...(warned ? this.#warnings(warned) : []),
    ]);
  }

  /** @param {Result[]} results Each cause is told once, with the signs that it struck. */
  #errors(results) {
    const words = this.#words;
    const failed = results.filter((one) => !areTaken([one]));
    /** @type {Map<string, { line: Line, names: string[] }>} */
    const causes = new Map();
    for (const result of failed) {
      const line = errorLine(failureOf(words, result));
      if (!causes.has(line.text)) causes.set(line.text, { line, names: [] });
      causes.get(line.text)?.names.push(result.sign);
    }
    return [...causes.values()].slice(0, 3).map(({ line, names }) => {
      const which = `${words.someOf(names.length, results.length)}, ${words.list(names)}`;
      return results.length > 1 ? { ...line, text: `${which}: ${line.text}` } : line;
    });
  }

  /**
   * @param {Warned} warned
   * @returns {Line[]}
   */
  #warnings(warned) {
    return warningsOf(this.#words, warned).map((text) => ({ kind: "warning", text }));
  }

  /** @param {Line[]} lines */
  #answer(lines) {
    this.#say(lines.filter(({ text }) => text));
    if (this.#lines.length) bringIntoView(this.element);
    const lasting = () => this.#lines.filter((line) => line.whileAway);
    this.#timer = setTimeout(() => this.#draw(lasting()), NEWS);
  }

  /** @param {Line[]} lines */
  #say(lines) {
    clearTimeout(this.#timer);
    this.#draw(lines);
  }

  /** @param {Line[]} lines */
  #draw(lines) {
    // A screen reader would read the same lines out again.
    if (JSON.stringify(lines) === JSON.stringify(this.#lines)) return;
    this.#lines = lines;
    const paragraphs = lines.map(({ kind, text, detail = "" }) =>
      element("p", { class: kind, title: detail }, text));
    this.element.replaceChildren(...paragraphs);
  }
}
