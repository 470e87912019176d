// The journal, to search by sign, person and day, and to download.

import { download } from "./api.js";
import { button, choiceField, element, inputField, lock } from "./composer/dom.js";
import { Remarks } from "./composer/remarks.js";
import { wordFor } from "./composer/words.js";
import { FINE, partOf } from "./history-page.js";

/** @import { Api } from "./api.js" */
/** @import { ConsoleWords } from "./console-words.js" */

/**
 * @typedef {object} Entry
 * @property {number} id
 * @property {string} at
 * @property {string | null} sign
 * @property {string} kind
 * @property {string | null} who
 * @property {string | null} source
 * @property {string | null} status
 * @property {string} what
 */

const PAGE = 200;
const RENEW_EVERY = 3000; // milliseconds
const TYPING_PAUSE = 300;
const DOWNLOAD_PATIENCE = 10 * 60000;

export class JournalPage {
  #words;
  #api;
  #names;
  /** @type {Record<string, string>} */
  #filters = {};
  /** @type {Entry[]} */
  #entries = [];
  #asked = { at: -Infinity, isOpen: false };
  #timer = 0;
  #signs;
  #body = element("tbody");
  #nothing;
  #more;
  #remarks;

  /**
   * @param {ConsoleWords} words
   * @param {Api} api
   * @param {() => [id: string, name: string][]} names
   */
  constructor(words, api, names) {
    const { journal, panel } = (this.#words = words);
    this.#api = api;
    this.#names = names;
    this.#remarks = new Remarks(panel);
    const set = (/** @type {string} */ key) => (/** @type {string} */ value) => {
      this.#filters[key] = value.trim();
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#ask([]), TYPING_PAUSE);
    };
    const kinds = Object.entries({ "": journal.all, ...journal.kinds });
    const fields = [
      choiceField(journal.sign, [["", journal.all]], "", set("sign")),
      choiceField(journal.kind, kinds, "", set("kind")),
      inputField(journal.who, "", set("who"), { autocapitalize: "none" }),
      inputField(journal.from, "", set("from"), { type: "date" }),
      inputField(journal.until, "", set("until"), { type: "date" }),
    ];
    this.#signs = /** @type {HTMLSelectElement} */ (fields[0].control);
    const save = button({}, () => this.#download(save), journal.download);
    const row = element("div", { class: "filters actions" }, ...fields, save);
    const head = element("tr", {}, ...journal.columns.map((name) => element("th", {}, name)));
    this.#nothing = element("p", { hidden: "" }, journal.none);
    const goOn = () => this.#ask(this.#entries);
    this.#more = button({ class: "link", hidden: "" }, goOn, journal.more);
    this.element = element(
      "section",
      { class: "history journal" },
      element("div", { class: "led-sign" }, row, this.#remarks.element),
      element("table", {}, element("thead", {}, head), this.#body),
      element("div", { class: "led-sign" }, this.#nothing, this.#more),
    );
  }

  /** Once older rows are open, it stands still. */
  async look() {
    if (this.#signs.length === 1) {
      this.#signs.append(...this.#names().map(([id, name]) => new Option(name, id)));
    }
    const isDue = performance.now() - this.#asked.at > RENEW_EVERY && !this.#asked.isOpen;
    if (isDue && this.#entries.length <= PAGE) this.#ask([]);
  }

  /** @param {Entry[]} newer Those that stay above the answer. */
  async #ask(newer) {
    const asked = { at: performance.now(), isOpen: true };
    this.#asked = asked;
    const query = new URLSearchParams({ ...this.#filters, before: String(newer.at(-1)?.id ?? "") });
    const [answer] = await Promise.allSettled([this.#api.ask(`journal?${query}`)]);
    asked.isOpen = false;
    if (asked !== this.#asked) return;
    if (answer.status === "rejected") return this.#remarks.refuse(answer.reason);
    const [before, names] = [JSON.stringify(this.#entries), new Map(this.#names())];
    this.#entries = [...newer, ...answer.value];
    this.#remarks.clear();
    this.#more.hidden = answer.value.length < PAGE;
    this.#nothing.hidden = this.#entries.length > 0;
    if (JSON.stringify(this.#entries) === before) return;
    this.#body.replaceChildren(...this.#entries.map((entry) => this.#row(entry, names)));
  }

  /**
   * @param {Entry} entry
   * @param {Map<string, string>} names
   */
  #row({ at, sign, kind, who, source, status, what }, names) {
    const words = this.#words;
    const [, key, rest] = /^(\w+): (.*)$/s.exec(what) ?? [];
    const cells = [
      [at.slice(0, 19).replace("T", " ")],
      [sign ? names.get(sign) ?? sign : ""],
      [wordFor(words.journal.kinds, kind)],
      [who ?? "", element("small", {}, source ?? "")],
      [key ? partOf(words, [key, rest]) : element("div", {}, what)],
      [element("b", {}, status ? wordFor(words.results, status) : "")],
    ];
    const look = { class: !status || FINE.includes(status) ? "" : "failed" };
    return element("tr", look, ...cells.map((cell) => element("td", {}, ...cell)));
  }

  /** @param {HTMLElement} control */
  async #download(control) {
    lock(control, "downloading", true);
    try {
      const path = `journal.csv?${new URLSearchParams(this.#filters)}`;
      download(await this.#api.ask(path, undefined, DOWNLOAD_PATIENCE), "journal.csv");
    } catch (error) {
      this.#remarks.fail(error);
    }
    lock(control, "downloading", false);
  }
}
