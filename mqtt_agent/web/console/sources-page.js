// Where the values come from, each with its age and its last trouble. A count can be corrected.

import { LOOK_PATIENCE } from "./api.js";
import { KeyedList, element, write } from "./composer/dom.js";
import { Remarks } from "./composer/remarks.js";
import { ago } from "./values-part.js";

/** @import { Api } from "./api.js" */
/** @import { ConsoleWords } from "./console-words.js" */

/**
 * @typedef {object} Source
 * @property {string} name
 * @property {string | null} owner The name of the sign whose own it is.
 * @property {"topic" | "count" | "url"} kind
 * @property {string} origin
 * @property {string | number | boolean | null} value
 * @property {number | null} age
 * @property {string | null} trouble
 * @property {boolean} is_troubled
 * @property {string | null} sign One that takes a correction.
 * @property {boolean} may_correct
 */

export class SourcesPage {
  #words;
  #api;
  #search;
  #count = element("span", { class: "count", role: "status" });
  /** @type {KeyedList<Source>} */
  #rows;

  /**
   * @param {ConsoleWords} words
   * @param {Api} api
   * @param {() => void} lookNow
   */
  constructor(words, api, lookNow) {
    this.#words = words;
    this.#api = api;
    const look = { type: "search", placeholder: words.findSource, "aria-label": words.findSource };
    this.#search = element("input", look);
    this.#search.addEventListener("input", lookNow);
    const list = element("ul", { class: "sources" });
    this.#rows = new KeyedList(list, () => this.#row(lookNow));
    const head = element("div", { class: "find" }, this.#search, this.#count);
    this.element = element("section", {}, head, list);
  }

  async look() {
    const query = new URLSearchParams({ search: this.#search.value.trim() });
    /** @type {{ count: number, sources: Source[] }} */
    const { count, sources } = await this.#api.ask(`sources?${query}`, undefined, LOOK_PATIENCE);
    write(this.#count, this.#words.someListed(sources.length, count));
    this.#rows.show(new Map(sources.map((one) => [`${one.name} ${one.owner && one.sign}`, one])));
  }

  /** @param {() => void} lookNow */
  #row(lookNow) {
    const words = this.#words;
    /** @type {Source} */
    let source;
    const [name, value, origin] = [element("b"), element("span"), element("small")];
    const [trouble, remarks] = [element("small"), new Remarks(words.panel)];
    const box = element("input", { type: "number", required: "", placeholder: words.value });
    const form = element("form", {}, box, element("button", {}, words.correct));
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      const command = { values: { [source.name]: Number(box.value) } };
      await this.#api.ask(`signs/${source.sign}`, command).then(
        (results) => remarks.report(results, { done: words.corrected }),
        (error) => remarks.fail(error),
      );
      lookNow();
    });
    const said = element("div", { class: "led-sign said" }, remarks.element);
    const row = element("li", {}, element("div", {}, name, value), origin, trouble, form, said);
    const show = (/** @type {Source} */ newer) => {
      const { age, kind, owner, is_troubled: isTroubled } = (source = newer);
      write(name, owner ? `${source.name} (${owner})` : source.name);
      write(value, age === null ? words.notSet : `${source.value} · ${ago(age)}`);
      write(origin, `${words.sourceKinds[kind]}: ${source.origin}`);
      const lead = isTroubled ? words.troubleNow : words.troubleBefore;
      write(trouble, source.trouble ? `${lead}: ${source.trouble}` : "");
      trouble.className = isTroubled ? "troubled" : "";
      box.ariaLabel = `${words.correct}: ${source.name}`;
      form.hidden = !source.may_correct;
    };
    return { row, show };
  }
}
