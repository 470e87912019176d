// The clerk's page: a sign's or a group's notices, with their dates, days and hours.

import { Conflict, LOOK_PATIENCE, NotFound } from "./api.js";
import { KeyedList, button, element, icon, lock, write } from "./composer/dom.js";
import { onUndoKeys } from "./composer/history.js";
import { Remarks } from "./composer/remarks.js";
import { keepSteady } from "./composer/steady.js";
import { MOST_ROWS, NoticeDraft, keyed } from "./notice-draft.js";
import { NoticeFiles } from "./notice-files.js";
import { NoticeRow } from "./notice-row.js";
import { OutlookPart } from "./outlook-part.js";
import { portTo } from "./port.js";
import { PresetsPart } from "./presets-part.js";

/** @import { Api } from "./api.js" */
/** @import { ConsoleWords } from "./console-words.js" */
/** @import { KeyedRow } from "./notice-draft.js" */
/** @import { Item, Verdict } from "./notice-row.js" */

const TYPING_PAUSE = 200; // milliseconds
const CHECK_EVERY = 5000; // even with no edit, since a notice may have begun or ended

export class NoticesPage {
  #words;
  #api;
  #target;
  #path;
  #draft;
  /** @type {Map<string, Verdict>} By a row's key. */
  #verdicts = new Map();
  #checks = { asked: 0, answered: 0, at: -Infinity, timer: 0 };
  #isSaving = false;
  #mayWrite = false;
  #title = element("h2");
  #list = element("ol", { class: "rows" });
  /** @type {KeyedList<Item>} */
  #rows;
  #empty;
  #state = element("span", { class: "state", role: "status" });
  #trouble = "";
  #theirs = element("p");
  #conflict;
  #buttons;
  #remarks;
  #outlook;
  #presets;

  /**
   * @param {ConsoleWords} words
   * @param {Api} api
   * @param {string} target Such as `signs/gate`.
   * @param {() => void} lookNow
   */
  constructor(words, api, target, lookNow) {
    const { clerk, panel } = (this.#words = words);
    this.#api = api;
    this.#target = target;
    this.#path = `${target}/notices`;
    const draft = (this.#draft = new NoticeDraft(`${location.pathname} ${target}`));
    const seen = { stamp: () => "", values: () => [], nameOf: String, lookNow };
    this.#presets = new PresetsPart(words, portTo(words, api, target, seen));
    this.#outlook = new OutlookPart(words, () => this.#checkSoon());
    this.#remarks = new Remarks(panel);
    this.#rows = new KeyedList(this.#list, (key) => this.#row(key));
    this.#rows.onEmpty = () => this.#buttons.add.focus();
    this.#empty = element("p", { hidden: "" }, clerk.empty);
    const after = (/** @type {() => void} */ act) => () => this.#edit(act);
    this.#buttons = {
      add: button({ class: "link" }, () => this.#add(), icon("add"), clerk.add),
      undo: button({ class: "link" }, after(() => draft.go("undo")), icon("undo"), panel.undo),
      discard: button({}, after(() => draft.discard()), clerk.discard),
      save: button({ class: "primary" }, () => this.#save(), clerk.save),
    };
    const choices = [
      button({ "data-acts": "theirs" }, after(() => draft.discard()), clerk.takeTheirs),
      button({ "data-acts": "mine" }, after(() => draft.keepMine()), clerk.keepMine),
    ];
    const told = [element("b", {}, clerk.conflict), this.#theirs];
    const row = element("div", { class: "actions" }, ...choices);
    this.#conflict = element("div", { class: "conflict", role: "alert" }, ...told, row);
    this.element = this.#build();
    this.#draw();
  }

  #build() {
    const { add, undo, discard, save } = this.#buttons;
    const change = (/** @type {KeyedRow[]} */ rows) => this.#change(rows);
    const files = new NoticeFiles(this.#words, this.#api, this.#path, this.#draft, change);
    this.#list.addEventListener("paste", (event) => {
      const text = event.clipboardData?.getData("text") ?? "";
      if (!text.includes("\t") || !this.#mayWrite) return; // with no tab, it is one cell
      event.preventDefault();
      files.add(text);
    });
    const back = element("a", { href: `#/${this.#target}` }, this.#words.clerk.back);
    const buttons = element("div", { class: "actions" }, this.#state, discard, save);
    const table = element(
      "div",
      { class: "led-sign table" },
      element("header", {}, this.#title, back),
      element("div", { class: "tools" }, add, undo),
      this.#outlook.week,
      this.#list,
      this.#empty,
      element("div", { class: "sending" }, this.#conflict, this.#remarks.element, buttons),
    );
    onUndoKeys(table, (way) => this.#edit(() => this.#draft.go(way)));
    keepSteady(table);
    const side = element("div", { class: "side" }, this.#outlook.element, files.element);
    return element("section", { class: "clerk" }, this.#presets.element, side, table);
  }

  /** @param {string} key */
  #row(key) {
    const draft = this.#draft;
    const others = () => draft.rows.filter((row) => row.key !== key);
    const made = new NoticeRow(this.#words, key, {
      set: (cells, typed) => {
        const edited = (/** @type {KeyedRow} */ row) =>
          (row.key === key ? { ...row, cells: { ...row.cells, ...cells } } : row);
        this.#change(draft.rows.map(edited), typed);
      },
      move: (by) => {
        const [at, rows] = [draft.rows.findIndex((row) => row.key === key), others()];
        const focused = /** @type {HTMLElement | null} */ (document.activeElement);
        rows.splice(at + by, 0, draft.rows[at]);
        this.#change(rows);
        focused?.focus();
      },
      remove: () => this.#change(others()),
    });
    return { row: made.row, show: (/** @type {Item} */ item) => made.show(item) };
  }

  #add() {
    this.#change([...this.#draft.rows, keyed({ cells: {}, kept: {} })]);
    this.#list.lastElementChild?.querySelector("textarea")?.focus();
  }

  async look() {
    const { base, rows } = this.#draft;
    const ask = (/** @type {string} */ path) => this.#api.ask(path, undefined, LOOK_PATIENCE);
    try {
      const [view, table] = await Promise.all([ask(this.#target), ask(this.#path)]);
      this.#trouble = view.status === "online" ? "" : this.#words.panel.statuses.offline;
      write(this.#title, this.#words.clerk.title(view.sign.name));
      this.#presets.show(view.sign);
      this.#mayWrite = view.sign.controls.includes("slide");
      // An answer that a save has overtaken would pass for someone else's change.
      if (base === this.#draft.base && !this.#isSaving) this.#draft.follow(table);
    } catch (error) {
      this.#trouble = error instanceof NotFound ? error.message : this.#words.unreachable;
    }
    this.#draw();
    const isOld = performance.now() - this.#checks.at > CHECK_EVERY;
    if (isOld || rows !== this.#draft.rows) await this.#check().catch(() => {});
  }

  /**
   * @param {KeyedRow[]} rows
   * @param {boolean} [typed]
   */
  #change(rows, typed) {
    this.#edit(() => this.#draft.change(rows, typed));
  }

  /** @param {() => void} act */
  #edit(act) {
    act();
    this.#remarks.clear();
    this.#draw();
    this.#checkSoon();
  }

  #checkSoon() {
    clearTimeout(this.#checks.timer);
    const check = () => this.#check().catch((error) => this.#remarks.fail(error));
    this.#checks.timer = setTimeout(check, TYPING_PAUSE);
  }

  /** Resolves to the number of mistakes. */
  async #check() {
    const [checks, rows] = [this.#checks, this.#draft.filled];
    const number = ++checks.asked;
    checks.at = performance.now();
    const answer = await this.#api.ask(`${this.#path}/check`, { rows, at: this.#outlook.at });
    /** @type {Verdict[]} */
    const verdicts = answer.rows;
    if (number > checks.answered) {
      checks.answered = number;
      this.#verdicts = new Map(rows.map((row, at) => [row.key, verdicts[at]]));
      this.#outlook.show(answer);
      this.#list.style.setProperty("--chosen", `${100 * answer.share}%`);
      this.#draw();
    }
    return verdicts.flatMap((one) => Object.keys(one.mistakes)).length;
  }

  async #save() {
    const [{ clerk }, draft] = [this.#words, this.#draft];
    const [rows, revision] = [draft.filled, draft.base?.revision];
    this.#isSaving = true;
    this.#draw();
    try {
      const mistakes = await this.#check();
      if (mistakes) {
        const first = this.#list.querySelector("[aria-invalid=true]");
        if (first instanceof HTMLElement) first.focus();
        throw new Error(clerk.marked(mistakes));
      }
      const { results, table } = await this.#api.ask(this.#path, { rows, revision });
      if (table) draft.sent(rows, table);
      this.#remarks.report(results, { done: clerk.saved, queued: clerk.saved });
    } catch (error) {
      this.#remarks.fail(error instanceof Conflict ? clerk.decide : error);
    }
    this.#isSaving = false;
    this.#draw();
  }

  #draw() {
    const [{ clerk }, { rows, base, theirs, isChanged, canUndo }] = [this.#words, this.#draft];
    const [count, mayWrite] = [rows.length, this.#mayWrite];
    this.element.classList.toggle("read-only", !mayWrite);
    this.#rows.show(new Map(rows.map((row, at) =>
      [row.key, { row, place: at + 1, count, mayWrite, verdict: this.#verdicts.get(row.key) }])));
    this.#empty.hidden = !base || rows.length > 0;
    this.#outlook.week.hidden = rows.length === 0;
    this.#conflict.hidden = !theirs;
    const texts = theirs?.rows.map((row) => row.cells.text ?? row.words);
    write(this.#theirs, texts?.join(" · ") || clerk.none);
    const settled = base?.differs ? clerk.differs : clerk.inForce;
    write(this.#state, this.#trouble || (isChanged ? clerk.unsent : base ? settled : ""));
    const { add, undo, discard, save } = this.#buttons;
    lock(add, "full", !base || rows.length >= MOST_ROWS);
    lock(undo, "nothing", !canUndo);
    lock(discard, "nothing", !isChanged);
    lock(save, "nothing", !(isChanged || base?.differs) || this.#isSaving);
  }
}
