// The last commands, from MQTT, HTTP and consoles.

import { element } from "./composer/dom.js";

/** @import { Api } from "./api.js" */
/** @import { ConsoleWords } from "./console-words.js" */

/**
 * @typedef {object} Line
 * @property {number} at
 * @property {string} source
 * @property {string} target
 * @property {string} command
 * @property {Record<string, number>} statuses How many signs gave each.
 * @property {string | null} message
 */

const FINE = ["ok", "sent", "queued", "superseded"];

/** @param {Line} line */
function rowOf({ at, source, target, command, statuses, message }) {
  const counts = Object.entries(statuses);
  const result = counts.map(([status, n]) => (n > 1 || counts[1] ? `${n} × ${status}` : status));
  const time = new Date(1000 * at).toLocaleString(document.documentElement.lang, {
    ...{ month: "short", day: "numeric" },
    ...{ hour: "2-digit", minute: "2-digit", second: "2-digit", hourCycle: "h23" },
  });
  const outcome = [element("b", {}, result.join(", ")), element("small", {}, message ?? "")];
  const cells = [[time], [source], [target], [element("code", {}, command)], outcome];
  const look = { class: counts.every(([status]) => FINE.includes(status)) ? "" : "failed" };
  return element("tr", look, ...cells.map((parts) => element("td", {}, ...parts)));
}

export class HistoryPage {
  #api;
  #body = element("tbody");
  #nothing;
  #shown = "";

  /**
   * @param {ConsoleWords} words
   * @param {Api} api
   */
  constructor(words, api) {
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
    this.#body.replaceChildren(...lines.map(rowOf));
    this.#nothing.hidden = lines.length > 0;
  }
}
