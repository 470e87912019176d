// A sign or a group: the card's panel, its values, and a sign's last frames.

import { element } from "./composer/dom.js";
import { Panel } from "./composer/panel.js";
import { Remarks } from "./composer/remarks.js";
import { wordsIn } from "./composer/words.js";
import { consoleWordsIn } from "./console-words.js";

/** @import { Api } from "./api.js" */
/** @import { Command, Offer, Port, Result, Writing } from "./composer/types.js" */
/** @import { ConsoleWords } from "./console-words.js" */

/** @type {Map<string, Writing>} By target. Pages are made anew for another language. */
const writings = new Map();

const TAKEN = ["ok", "sent", "queued", "superseded", "deferred"];

/** crypto.randomUUID() is missing on a page that came over plain HTTP. */
const newId = () => `console-${crypto.getRandomValues(new BigUint64Array(1))[0].toString(36)}`;

/**
 * A group's results as one. Throws if any of its signs has failed.
 * @param {ConsoleWords} words
 * @param {(Result & { sign: string })[]} results
 * @returns {Result}
 */
function asOne(words, results) {
  const failed = results.filter(({ status }) => !TAKEN.includes(status));
  if (failed.length) {
    const { sign, status, message } = failed[0];
    const lead = `${words.someFailed(failed.length, results.length)} ${sign}: `;
    throw new Error((results.length > 1 ? lead : "") + (message ?? status));
  }
  const heard = results.filter(({ status }) => status !== "deferred");
  // What is ended need not have been up on all of them.
  const warned = heard.find((one) => one.warning_kinds?.some((w) => w.kind !== "nothing_to_end"));
  const result = warned ?? (heard[0] ? { ...heard[0], warnings: [] } : results[0]);
  if (!heard.length || heard.length === results.length) return result;
  const away = words.someAway(results.length - heard.length);
  return { ...result, warnings: [...result.warnings, away] };
}

/** @param {[at: number, direction: string, bytes: string]} frame */
function frameLine([at, direction, bytes]) {
  const time = new Date(1000 * at).toTimeString().slice(0, 8);
  return `${time} ${direction === "tx" ? "→" : "←"} ${bytes}`;
}

export class SignPage {
  #words;
  #api;
  #target;
  #panel;
  /** @type {Record<string, unknown>} */
  #values = {};
  #members = element("p", { class: "members" });
  #valueList = element("dl");
  #frames = element("pre", { id: "frames" });

  /**
   * @param {string} language
   * @param {Api} api
   * @param {string} target Such as `signs/gate`.
   * @param {() => void} lookNow
   */
  constructor(language, api, target, lookNow) {
    const words = (this.#words = consoleWordsIn(language));
    const usual = wordsIn(language);
    const own = { disconnected: words.unreachable, not_found: words.notFound };
    const panelWords = { ...usual, statuses: { ...usual.statuses, ...own } };
    this.#api = api;
    this.#target = target;
    /** @type {Port} */
    const port = {
      draft: (command) => api.ask(`${target}/draft`, command),
      async send(command) {
        const named = { ...command, request_id: newId() };
        const results = await api.ask(target, named).catch((error) => {
          throw error.message === words.unreachable ? new Error(words.unsure) : error;
        });
        lookNow();
        return asOne(words, results);
      },
      written: (kind, name) => api.ask(`${target}/written?${new URLSearchParams({ kind, name })}`),
      values: () => this.#offers(),
      example: (show) => ({ show }),
    };
    this.#panel = new Panel(panelWords, { relays: [1, 2, 3, 4], asksFirst: true }, port);
    const writing = writings.get(target);
    if (writing) this.#panel.composer.resume(writing);
    this.#panel.composer.onWrite = (newer) => writings.set(target, newer);
    const frames = element("details", {}, element("summary", {}, words.frames), this.#frames);
    frames.hidden = target.startsWith("groups/");
    this.#members.hidden = !frames.hidden;
    const values = this.#valuesPart(port, new Remarks(panelWords));
    const parts = [this.#members, this.#panel.element, values, frames];
    this.element = element("section", { class: "sign" }, ...parts);
  }

  /** @returns {Offer[]} */
  #offers() {
    return Object.entries(this.#values).map(([name, value]) => {
      const kind = Number.isFinite(Number(value)) ? "number" : "other";
      return { name, label: name, now: String(value), kind };
    });
  }

  /**
   * @param {Port} port
   * @param {Remarks} remarks
   */
  #valuesPart(port, remarks) {
    const words = this.#words;
    const [name, value] = [words.valueName, words.value].map((label) =>
      element("input", { "aria-label": label, placeholder: label }));
    name.required = true;
    const form = element("form", {}, name, value, element("button", {}, words.set));
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      /** @type {Command} An empty one deletes it. */
      const command = { values: { [name.value.trim()]: value.value || null } };
      await port.send(command).then((done) => remarks.report(done), (why) => remarks.fail(why));
    });
    const said = element("div", { class: "led-sign said" }, remarks.element);
    const title = element("summary", {}, words.values);
    return element("details", {}, title, this.#valueList, form, said);
  }

  async look() {
    try {
      const view = await this.#api.ask(this.#target);
      const { values, frames, members: [online, all] } = view.sign;
      this.#panel.show(view);
      this.#members.textContent = `${this.#words.online(online, all)}. ${this.#words.sample}`;
      this.#showValues(values);
      const text = frames.reverse().map(frameLine).join("\n");
      if (text !== this.#frames.textContent) this.#frames.textContent = text;
    } catch (error) {
      const isGone = error instanceof Error && error.cause === 404;
      this.#panel.show({ status: isGone ? "not_found" : "disconnected" });
    }
  }

  /** @param {Record<string, unknown>} values */
  #showValues(values) {
    if (JSON.stringify(values) === JSON.stringify(this.#values)) return;
    this.#values = values;
    const pairs = this.#offers().flatMap(({ name, now }) =>
      [element("dt", {}, name), element("dd", {}, now)]);
    this.#valueList.replaceChildren(...pairs);
  }
}
