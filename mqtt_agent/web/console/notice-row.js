// One notice in the clerk's table: its cells, what is wrong with them, and its week.

import { button, element, icon, lock, write } from "./composer/dom.js";
import { warningsOf } from "./composer/remarks.js";
import { wordFor } from "./composer/words.js";

/** @import { Cause, Warned } from "./composer/types.js" */
/** @import { ConsoleWords } from "./console-words.js" */
/** @import { KeyedRow } from "./notice-draft.js" */

/**
 * What the agent says of a row.
 * @typedef {object} Said
 * @property {Record<string, Cause>} mistakes By column.
 * @property {"active" | "waiting" | "ended"} [phase]
 * @property {string | null} [opens]
 * @property {[from: number, to: number][]} [strip] As shares of the week.
 * @property {Record<string, string> | null} [renewed] Its dates from today on.
 *
 * @typedef {Said & Partial<Warned>} Verdict
 * @typedef {{ row: KeyedRow, place: number, count: number, mayWrite: boolean }} Placed
 * @typedef {Placed & { verdict?: Verdict }} Item
 *
 * @typedef {object} Edits
 * @property {(cells: Record<string, string>, typed: boolean) => void} set
 * @property {(by: number) => void} move
 * @property {() => void} remove
 */

const COLUMNS = /** @type {const} */ (
  ["text", "from", "until", "days", "time", "color", "duration", "id"]
);

/** @param {string} wall A moment of the sign's own time. */
const spoken = (wall) => new Date(`${wall}Z`).toLocaleString(document.documentElement.lang, {
  ...{ month: "short", day: "numeric", weekday: "short", timeZone: "UTC" },
  ...{ hour: "2-digit", minute: "2-digit", hourCycle: "h23" },
});

/** @param {[number, number]} spell */
function barOf([from, to]) {
  const bar = element("i");
  Object.assign(bar.style, { left: `${100 * from}%`, width: `${100 * (to - from)}%` });
  return bar;
}

export class NoticeRow {
  #words;
  #cells;
  #buttons;
  #phase = element("span", { class: "kind" });
  #note = element("small");
  #strip = element("div", { class: "strip" });
  #said = element("div", { class: "remarks" });
  /** @type {Verdict | undefined} */
  #verdict;

  /**
   * @param {ConsoleWords} words
   * @param {string} key
   * @param {Edits} edits
   */
  constructor(words, key, edits) {
    this.#words = words;
    this.#said.id = `said-${key}`;
    this.#cells = COLUMNS.map((column) => {
      const look = { spellcheck: "false", "aria-describedby": this.#said.id, name: column };
      const box = column === "text" ? element("textarea", look) : element("input", look);
      box.addEventListener("input", () => edits.set({ [column]: box.value }, true));
      const name = element("span", {}, words.clerk.columns[column]);
      const label = element("label", { class: `field typed ${column}` }, name, box);
      return { column, box, label };
    });
    const acts = (/** @type {string} */ act) => ({ class: "close", "data-acts": `${act} ${key}` });
    const renew = () => edits.set(this.#verdict?.renewed ?? {}, false);
    this.#buttons = {
      renew: button({ class: "link" }, renew, words.clerk.renew),
      up: button(acts("up"), () => edits.move(-1), icon("up")),
      down: button({ ...acts("down"), class: "close down" }, () => edits.move(1), icon("up")),
      remove: button(acts("remove"), edits.remove, icon("close")),
    };
    const cells = element("div", { class: "cells" }, ...this.#cells.map((one) => one.label));
    const parts = [this.#phase, this.#note, cells, this.#strip, this.#said];
    this.row = element("li", {}, ...parts, ...Object.values(this.#buttons));
  }

  /** @param {Item} item */
  show({ row, place, count, mayWrite, verdict }) {
    const { clerk, panel } = this.#words;
    const mistakes = verdict?.mistakes ?? {};
    for (const { column, box, label } of this.#cells) {
      const value = row.cells[column] ?? (column === "text" ? row.words : "") ?? "";
      const shown = column === "color" ? wordFor(panel.colors, value) : value;
      if (box.value !== value && box.value !== shown) box.value = shown;
      box.ariaLabel = clerk.inRow(place, clerk.columns[column]);
      box.ariaInvalid = String(column in mistakes);
      const isKept = column === "text"
        ? typeof row.words === "string"
        : column in panel.window && "during" in row.kept;
      box.readOnly = isKept || !mayWrite;
      if (column === "id") label.hidden = !(value || "id" in mistakes || box.matches(":focus"));
    }
    for (const [act, one] of Object.entries(this.#buttons)) {
      one.title = one.ariaLabel = clerk.inRow(place, clerk[/** @type {"up"} */ (act)]);
    }
    lock(this.#buttons.up, "first", place === 1);
    lock(this.#buttons.down, "last", place === count);
    this.#buttons.renew.hidden = !verdict?.renewed;
    const styled = Object.keys(row.kept).length ? clerk.styled : "";
    write(this.#note, verdict?.opens ? clerk.opens(spoken(verdict.opens)) : styled);
    if (JSON.stringify(verdict) !== JSON.stringify(this.#verdict)) this.#tell(verdict);
  }

  /** @param {Verdict} [verdict] */
  #tell(verdict) {
    const { clerk, panel } = this.#words;
    const { phase, mistakes = {}, strip = [], warnings = [] } = (this.#verdict = verdict) ?? {};
    const errors = Object.entries(mistakes).map(([column, { message, cause_kind: kind }]) => {
      const why = panel.causes[kind ?? ""] ?? clerk.mistakes[column] ?? message;
      const name = clerk.columns[/** @type {"text"} */ (column)];
      return element("p", { class: "error", title: message ?? "" }, `${name}: ${why}`);
    });
    const warned = warningsOf(panel, { ...verdict, warnings });
    this.row.className = errors.length ? "wrong" : phase ?? "";
    write(this.#phase, errors.length ? clerk.wrong : phase ? panel.phases[phase] : "…");
    this.#strip.replaceChildren(...strip.map(barOf));
    this.#said.replaceChildren(
      ...errors,
      ...warned.map((text) => element("p", { class: "warning" }, text)),
    );
  }
}
