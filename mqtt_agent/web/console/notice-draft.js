// A table of notices as a clerk has it: the one on the sign, and the changes that are not sent.

import { History } from "./composer/history.js";

/**
 * @typedef {object} Row
 * @property {Record<string, string>} cells
 * @property {Record<string, unknown>} kept The keys that no cell can hold.
 * @property {string | null} [words] If its text is among those.
 *
 * @typedef {Row & { key: string }} KeyedRow
 * @typedef {{ revision: string, differs: boolean, rows: Row[] }} Table
 */

export const MOST_ROWS = 100;
const DRAFTS = "led-sign notices ";

export function forgetDrafts() {
  const names = Object.keys(sessionStorage).filter((name) => name.startsWith(DRAFTS));
  for (const name of names) sessionStorage.removeItem(name);
}

/** @type {(row: Row) => KeyedRow} */
export const keyed = (row) => ({ ...row, key: crypto.getRandomValues(new Uint32Array(2)).join() });

/** @param {Row} row */
export const isBlank = ({ cells, kept }) =>
  !Object.keys(kept).length && !Object.values(cells).some((cell) => cell.trim());

/** @param {Row[]} rows */
const spelled = (rows) => JSON.stringify(rows.map(({ cells, kept }) =>
  [Object.entries(cells).filter(([, cell]) => cell).sort(), kept]));

export class NoticeDraft {
  /** @type {KeyedRow[]} */
  rows = [];
  /** @type {Table | undefined} The one that the changes began from. */
  base;
  /** @type {Table | undefined} The sign's, if someone else has changed it since. */
  theirs;
  /** @type {History<KeyedRow[]>} */
  #history = new History(this.rows);
  #name;

  /** @param {string} name It outlasts Back and a reload. */
  constructor(name) {
    this.#name = DRAFTS + name;
    const stored = JSON.parse(sessionStorage.getItem(this.#name) ?? "null");
    if (stored) this.#start(stored.base, stored.rows);
  }

  get isChanged() {
    return Boolean(this.base) && spelled(this.filled) !== spelled(this.base?.rows ?? []);
  }

  get filled() {
    return this.rows.filter((row) => !isBlank(row));
  }

  get canUndo() {
    return this.#history.canUndo;
  }

  /**
   * @param {KeyedRow[]} rows
   * @param {boolean} [typed]
   */
  change(rows, typed = false) {
    this.#history.note(rows, typed);
    this.#keep(rows);
  }

  /** @param {"undo" | "redo"} way */
  go(way) {
    this.#keep(this.#history.go(way) ?? this.rows);
  }

  /** @param {Table} table As the sign has it now. */
  follow(table) {
    const isAlike = (/** @type {Row[]} */ rows) => spelled(rows) === spelled(table.rows);
    this.theirs = undefined;
    if (this.base && (isAlike(this.base.rows) || isAlike(this.filled))) this.base = table;
    else if (this.isChanged) this.theirs = table;
    else this.#start(table, table.rows.map(keyed));
    this.#keep(this.rows);
  }

  /**
   * @param {KeyedRow[]} rows As they were sent.
   * @param {Table} table As the sign then had them.
   */
  sent(rows, table) {
    const hasTypedOn = spelled(this.filled) !== spelled(rows);
    [this.base, this.theirs] = [table, undefined];
    const tidied = table.rows.map((row, at) => ({ ...keyed(row), ...rows[at], ...row }));
    this.#keep(hasTypedOn ? this.rows : tidied);
    this.#history.amend(this.rows);
  }

  /** Undo brings the changes back. */
  discard() {
    this.keepMine();
    this.change((this.base?.rows ?? []).map(keyed));
  }

  keepMine() {
    [this.base, this.theirs] = [this.theirs ?? this.base, undefined];
    this.#keep(this.rows);
  }

  /**
   * @param {Table} base
   * @param {KeyedRow[]} rows
   */
  #start(base, rows) {
    [this.base, this.rows, this.#history] = [base, rows, new History(rows)];
  }

  /** @param {KeyedRow[]} rows */
  #keep(rows) {
    this.rows = rows;
    if (!this.isChanged) sessionStorage.removeItem(this.#name);
    else sessionStorage.setItem(this.#name, JSON.stringify({ base: this.base, rows }));
  }
}
