// The ways between the clerk's table and a spreadsheet: pasted rows, and CSV files.

import { download } from "./api.js";
import { button, element } from "./composer/dom.js";
import { Remarks } from "./composer/remarks.js";
import { MOST_ROWS, keyed } from "./notice-draft.js";

/** @import { Api } from "./api.js" */
/** @import { ConsoleWords } from "./console-words.js" */
/** @import { KeyedRow, NoticeDraft } from "./notice-draft.js" */

const LARGEST = 64 * 1024; // bytes

export class NoticeFiles {
  #words;
  #api;
  #path;
  #draft;
  #change;
  #remarks;

  /**
   * @param {ConsoleWords} words
   * @param {Api} api
   * @param {string} path
   * @param {NoticeDraft} draft
   * @param {(rows: KeyedRow[]) => void} change
   */
  constructor(words, api, path, draft, change) {
    const { clerk } = (this.#words = words);
    this.#api = api;
    this.#path = path;
    this.#draft = draft;
    this.#change = change;
    this.#remarks = new Remarks(words.panel);
    const look = { class: "paste", placeholder: clerk.paste, "aria-label": clerk.paste };
    const box = element("textarea", look);
    const take = async () => {
      const text = box.value;
      box.value = "";
      if (text.trim() && !(await this.add(text))) box.value = text;
    };
    // A phone's keyboard may type what was copied, and tell of no paste.
    box.addEventListener("input", (event) => {
      const { inputType, data } = /** @type {InputEvent} */ (event);
      if (inputType?.startsWith("insertFrom") || /[\t\n]./.test(data ?? "")) take();
    });
    box.addEventListener("change", take);
    const chooser = element("input", { type: "file", accept: ".csv,.tsv,.txt", hidden: "" });
    chooser.addEventListener("change", async () => {
      if (chooser.files?.[0]) await this.#read(chooser.files[0], "?file", () => []);
      chooser.value = "";
    });
    const buttons = [
      button({ class: "load" }, () => chooser.click(), clerk.load),
      button({}, () => this.#download(), clerk.download),
    ];
    const row = element("div", { class: "actions" }, ...buttons);
    this.element = element("div", { class: "led-sign" }, box, row, chooser, this.#remarks.element);
  }

  /** @param {string} text From the clipboard. */
  add(text) {
    return this.#read(new Blob([text]), "", () => this.#draft.filled);
  }

  /**
   * @param {Blob} table
   * @param {string} query
   * @param {() => KeyedRow[]} staying
   */
  async #read(table, query, staying) {
    try {
      if (table.size > LARGEST) throw new Error(this.#words.clerk.tooLarge);
      const read = await this.#api.ask(`${this.#path}/read${query}`, table);
      const rows = [...staying(), ...read.rows.map(keyed)];
      if (rows.length > MOST_ROWS) throw new Error(this.#words.clerk.tooMany);
      this.#change(rows);
      this.#remarks.warn(read);
      return true;
    } catch (error) {
      this.#remarks.fail(error);
      return false;
    }
  }

  async #download() {
    const [rows, language] = [this.#draft.filled, document.documentElement.lang];
    try {
      const text = await this.#api.ask(`${this.#path}/csv`, { rows, in: language });
      // Excel takes a file for UTF-8 only by its mark.
      download(new Blob(["\ufeff", text], { type: "text/csv" }), `${this.#path.split("/")[1]}.csv`);
      const isWhole = rows.every(({ kept }) => !Object.keys(kept).length);
      this.#remarks.warn({ warnings: isWhole ? [] : [this.#words.clerk.leftOut] });
    } catch (error) {
      this.#remarks.fail(error);
    }
  }
}
