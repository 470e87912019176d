// The last commands, from MQTT, HTTP and consoles.

import { element } from "./composer/dom.js";
import { wordFor } from "./composer/words.js";

/** @import { Api } from "./api.js" */
/** @import { ConsoleWords } from "./console-words.js" */

/**
 * @typedef {object} Line
 * @property {number} at
 * @property {string | null} who
 * @property {string} source
 * @property {string} target
 * @property {string | null} name Of a lone sign.
 * @property {[key: string, words: string][]} parts
 * @property {Record<string, number>} statuses How many signs gave each.
 * @property {string | null} message
 * @property {string | null} cause_kind
 */

export const FINE = ["ok", "sent", "queued", "superseded"];

/** @type {(words: ConsoleWords, part: Line["parts"][0]) => HTMLElement} */
export function partOf(words, [key, detail]) {
  const [, name, number] = /^(.*?)(?:_(\d))?$/s.exec(key) ?? [];
  const isText = ["text", "rows", "alert", "slide", "slides", "preset"].includes(key);
  const label = [wordFor(words.keys, name), number].filter(Boolean).join(" ");
  const said = isText ? detail : wordFor(words.details, detail);
  return element("div", {}, element("span", {}, said ? `${label}: ` : label), said);
}

/** @type {(words: ConsoleWords, line: Line) => HTMLElement} */
function rowOf(words, line) {
  const { at, who, source, target, name, parts, statuses, message, cause_kind: kind } = line;
  const counts = Object.entries(statuses);
  const result = counts.map(([status, n]) =>
    (n > 1 || counts[1] ? `${n} × ` : "") + wordFor(words.results, status));
  const time = new Date(1000 * at).toLocaleString(document.documentElement.lang, {
    ...{ month: "short", day: "numeric" },
    ...{ hour: "2-digit", minute: "2-digit", second: "2-digit", hourCycle: "h23" },
  });
  const why = element("small", {}, words.panel.causes[kind ?? ""] ?? message ?? "");
  const outcome = [element("b", {}, result.join(", ")), why];
  const to = name ?? target.replace("group/", `${words.groups}: `);
  const from = who && who !== "token" ? `${who} (${source})` : source;
  const cells = [[time], [from], [to], parts.map((part) => partOf(words, part)), outcome];
  const look = { class: counts.every(([status]) => FINE.includes(status)) ? "" : "failed" };
  return element("tr", look, ...cells.map((cell) => element("td", {}, ...cell)));
}

export class HistoryPage {
  #words;
  #api;
  #body = element("tbody");
  #nothing;
  #shown = "";

  /**
   * @param {ConsoleWords} words
   * @param {Api} api
   */
  constructor(words, api) {
    this.#words = words;
    this.#api = api;
    const head = element("tr", {}, ...words.columns.map((name) => element("th", {}, name)));
    const table = element("table", {}, element("thead", {}, head), this.#body);
    this.#nothing = element("p", { hidden: "" }, words.noCommands);
    this.element = element("section", { class: "history" }, table, this.#nothing);
  }

  async look() {
    /** @type {Line[]} */
    const lines = await this.#api.ask("history");
    if (JSON.stringify(lines) === this.#shown) return;
    this.#shown = JSON.stringify(lines);
    this.#body.replaceChildren(...lines.map((line) => rowOf(this.#words, line)));
    this.#nothing.hidden = lines.length > 0;
  }
}
