// A board's rows and cells, with the fields of the cell that is chosen.

import {
  MOST, clockOf, hasHalfARule, isUnbound, kindOf, messageOf, rowOf, starts,
} from "./board.js";
import { CellEditor } from "./cell-editor.js";
import { button, choiceField, element, icon, keyOf, named, press, redraw } from "./dom.js";
import { wordFor } from "./words.js";

/** @import { Board, Cell, Choices, Edit, Offer, Part, Row } from "./types.js" */
/** @import { Words } from "./words.js" */

export class BoardEditor {
  /** A place for one more field, beside the size. */
  spare = element("div", { class: "spare" });
  element = element("div", { class: "editor board" });
  /** @type {Board} */
  #board = { rows: [], style: {} };
  /** @type {Cell | undefined} */
  #chosen;
  /** @type {Choices | undefined} */
  #choices;
  #grid = element("div", { class: "grid" });
  #words;
  #offers;
  #onEdit;
  #onSelect;

  /**
   * @param {Words} words
   * @param {() => Offer[]} offers
   * @param {{ onEdit: (how: Edit) => void, onSelect: () => void }} listeners
   */
  constructor(words, offers, { onEdit, onSelect }) {
    this.#words = words;
    this.#offers = offers;
    this.#onEdit = onEdit;
    this.#onSelect = onSelect;
  }

  get #cells() {
    return this.#board.rows.flatMap((row) => row.cells);
  }

  get empty() {
    return this.#cells.every((cell) => cell.text.every((part) => part.text?.trim() === ""));
  }

  /** Opens the first cell that cannot be sent as it is, and says why. */
  showWhatIsMissing() {
    const cell = this.#cells.find(isUnbound) ?? this.#cells.find(hasHalfARule);
    if (!cell) return undefined;
    this.#choose(cell);
    return isUnbound(cell) ? this.#words.unfinished : this.#words.unfinishedRule;
  }

  get message() {
    return messageOf(this.#board);
  }

  get board() {
    const chosen = this.#cells.findIndex((cell) => cell === this.#chosen);
    return { ...structuredClone(this.#board), chosen };
  }

  /** @param {Board} board */
  open(board) {
    this.#board = structuredClone(board);
    this.#chosen = this.#cells[board.chosen ?? -1] ?? this.#cells.find(isUnbound);
    this.#draw();
  }

  /** @param {Choices} choices */
  offer(choices) {
    if (JSON.stringify(choices) === JSON.stringify(this.#choices)) return;
    this.#choices = choices;
    this.#draw();
  }

  /** @param {Cell | undefined} chosen */
  #reshaped(chosen) {
    this.#chosen = chosen;
    this.#draw();
    this.#onEdit("changed");
  }

  /** @param {Cell | undefined} cell */
  #choose(cell) {
    this.#chosen = cell;
    this.#draw();
    this.#onSelect();
  }

  #draw() {
    const choices = this.#choices;
    if (!choices) return;
    if (!this.#board.rows.length) return redraw(this.element, ...this.#starts(choices));
    const words = this.#words;
    const { rows, style } = this.#board;
    const addRow = () => {
      rows.push(rowOf(...(rows.at(-1)?.cells ?? []).map(() => ({ text: "" }))));
      this.#reshaped(rows.at(-1)?.cells[0]);
    };
    const adder = button({ class: "link" }, addRow, icon("add"), words.addRow);
    adder.hidden = rows.length >= MOST.rows;
    const startOver = () => {
      this.#board = { rows: [], style: {} };
      this.#reshaped(undefined);
    };
    const look = { class: "link", "data-acts": "start over" };
    const restarter = button(look, startOver, words.startOver);
    this.#drawGrid();
    redraw(
      this.element,
      this.#grid,
      element("div", { class: "links" }, adder, restarter),
      ...this.#sheet(choices),
      element("div", { class: "fields" }, this.#sizeField(words.font_size, style), this.spare),
    );
  }

  /** @param {Choices} choices */
  #starts(choices) {
    const words = this.#words;
    const wanted = { font_size: "fit", align: "center", valign: "middle" };
    const style = Object.fromEntries(Object.entries(wanted).filter(([key, value]) =>
      choices[/** @type {keyof typeof wanted} */ (key)].includes(value)));
    const buttons = Object.entries(starts(words)).map(([name, rows]) => {
      const start = () => {
        this.#board = { rows, style };
        this.#reshaped(this.#cells.find(isUnbound) ?? this.#cells[0]);
      };
      return button({ "data-acts": `start ${name}` }, start, wordFor(words.starts, name));
    });
    const hint = element("p", { class: "hint" }, words.boardHint);
    return [hint, element("div", { class: "starts" }, ...buttons)];
  }

  /**
   * @param {string} name
   * @param {{ font_size?: string | number }} owner
   */
  #sizeField(name, owner) {
    const sizes = this.#choices?.font_size ?? [];
    const { fit, usual } = this.#words;
    /** @type {[string, string][]} */
    const options = sizes.map((size) => [String(size), wordFor({ fit }, size)]);
    const field = choiceField(name, [["", usual], ...options], owner.font_size, (size) => {
      owner.font_size = Number(size) || size || undefined;
      this.#onEdit("changed");
    });
    field.hidden = sizes.length === 0;
    return field;
  }

  /** @param {Cell} cell */
  #labelOf(cell) {
    const words = this.#words;
    if (isUnbound(cell)) return words.unbound;
    if (kindOf(cell) === "clock") return wordFor(words.clocks, clockOf(cell) ?? "");
    const labelOf = (/** @type {string | undefined} */ value) =>
      value && (this.#offers().find(({ name }) => name === value)?.label ?? value);
    const inWords = (/** @type {Part} */ { text, value, sum, field }) =>
      text ?? labelOf(value) ?? (sum && words.sumOf(sum.length)) ?? field ?? "▯";
    return cell.text.map(inWords).join("");
  }

  #drawGrid() {
    const words = this.#words;
    const lines = this.#board.rows.map((row, down) => {
      const cells = row.cells.map((cell, across) => {
        const label = this.#labelOf(cell);
        const name = `${words.cell(down + 1, across + 1)}: ${label}`;
        const look = { "aria-label": name, "data-color": cell.text[0]?.color ?? "" };
        const choose = () => this.#choose(cell === this.#chosen ? undefined : cell);
        const made = button(look, choose, element("span", {}, label));
        made.dataset.key = keyOf(cell);
        made.classList.add("cell", isUnbound(cell) ? "unbound" : kindOf(cell));
        press(made, cell === this.#chosen);
        return made;
      });
      const addCell = () => {
        row.cells.push({ text: [{ text: "" }] });
        this.#reshaped(row.cells.at(-1));
      };
      const look = { ...named(words.addCell(down + 1)), class: "close" };
      const adder = button(look, addCell, icon("add"));
      adder.disabled = row.cells.length >= MOST.cells;
      return element("div", { class: "row" }, ...cells, adder);
    });
    redraw(this.#grid, ...lines);
  }

  /** @param {Choices} choices */
  #sheet(choices) {
    const [words, cell] = [this.#words, this.#chosen];
    const row = this.#board.rows.find(({ cells }) => cell && cells.includes(cell));
    if (!cell || !row) return [];
    const onEdit = (/** @type {Edit} */ how) => {
      this.#drawGrid();
      this.#onEdit(how);
    };
    const onBound = () => this.#cells.some(isUnbound) && this.#choose(this.#cells.find(isUnbound));
    const editor = new CellEditor(cell, { words, choices, offers: this.#offers, onEdit, onBound });
    return [element("div", { class: "sheet" }, editor.element, this.#rowTools(row, cell))];
  }

  /**
   * @param {Row} row
   * @param {Cell} cell
   */
  #rowTools(row, cell) {
    const [words, { rows }] = [this.#words, this.#board];
    const at = rows.indexOf(row);
    const moveUp = () => {
      rows.splice(at - 1, 0, ...rows.splice(at, 1));
      this.#reshaped(cell);
    };
    const remove = () => {
      row.cells.splice(row.cells.indexOf(cell), 1);
      if (!row.cells.length) rows.splice(at, 1);
      this.#reshaped(undefined);
    };
    const up = button({ ...named(words.moveUp), class: "close" }, moveUp, icon("up"));
    up.disabled = at === 0;
    const name = row.cells.length > 1 ? words.removeCell : words.removeRow;
    const remover = button({ class: "link", "data-acts": `remove ${keyOf(cell)}` }, remove, name);
    return element("div", { class: "fields" }, this.#sizeField(words.rowSize, row), up, remover);
  }
}
