// The fields of one cell of a board.

import { CLOCKS, clockOf, kindOf, partsFor } from "./board.js";
import { button, choiceField, element, inputField, keyOf, press, redraw, toolbar } from "./dom.js";
import { numberIn, rulesEditor } from "./rules-editor.js";
import { termsEditor } from "./terms-editor.js";
import { valuePicker } from "./value-picker.js";
import { wordFor } from "./words.js";

/** @import { CellKind } from "./board.js" */
/** @import { Cell, Choices, Edit, Offer, Part } from "./types.js" */
/** @import { Words } from "./words.js" */

/** @type {Exclude<CellKind, "mixed">[]} */
const KINDS = ["text", "value", "clock", "countdown", "bar"];
const NUMBER = { type: "number", step: "any" };

/** @param {Node[]} fields */
const line = (...fields) => element("div", { class: "fields" }, ...fields);

/**
 * @typedef {object} Setting
 * @property {Words} words
 * @property {Choices} choices
 * @property {() => Offer[]} offers
 * @property {(how: Edit) => void} onEdit
 * @property {() => void} onBound The cell has been given its value.
 */

export class CellEditor {
  element = element("div", { class: "cell-editor" });
  #cell;
  #setting;

  /**
   * @param {Cell} cell
   * @param {Setting} setting
   */
  constructor(cell, setting) {
    if (!cell.text.length) cell.text = partsFor("text");
    this.#cell = cell;
    this.#setting = setting;
    this.#draw();
  }

  get #part() {
    return this.#cell.text[0];
  }

  /**
   * @param {Part} keys
   * @param {Edit} how
   */
  #set(keys, how = "typed") {
    Object.assign(this.#part, keys);
    this.#setting.onEdit(how);
  }

  /** @param {Part[]} parts In the cell's colour. */
  #replace(parts) {
    const { color } = this.#part;
    this.#cell.text = parts.map((part) => ({ ...part, color }));
    this.#draw();
    this.#setting.onEdit("changed");
  }

  #draw() {
    const { words } = this.#setting;
    const kind = kindOf(this.#cell);
    const kinds = KINDS.map((one) => {
      const choose = () => one !== kindOf(this.#cell) && this.#replace(partsFor(one));
      const look = { "data-acts": `${one} ${keyOf(this.#cell)}` };
      const made = button(look, choose, words.cells[one]);
      press(made, one === kind);
      return made;
    });
    redraw(this.element, toolbar(words.cellKind, "kinds", kinds), ...this.#fields(kind));
  }

  /** @param {CellKind} kind */
  #fields(kind) {
    const { words } = this.#setting;
    if (kind === "mixed") return [element("p", { class: "hint" }, words.mixed)];
    if (kind === "text") {
      const box = inputField(words.cellText, this.#part.text, (text) => this.#set({ text }));
      return [line(box), line(...this.#look())];
    }
    if (kind === "clock") {
      const choose = (/** @type {string} */ name) =>
        this.#replace(structuredClone(CLOCKS[/** @type {keyof typeof CLOCKS} */ (name)]));
      const clocks = Object.entries(words.clocks);
      const clock = choiceField(words.shownAs, clocks, clockOf(this.#cell), choose);
      return [line(clock, ...this.#look())];
    }
    if (this.#part.value === "") return [this.#valuePicker()];
    const hint = element("p", { class: "hint" }, words.staleHint);
    const colorField = this.#colorField.bind(this);
    return [
      termsEditor(words, this.#part, this.#setting.offers, () => this.#setting.onEdit("changed")),
      line(...this.#look(), this.#staleField()),
      ...(this.#part.stale_after && this.#part.value?.startsWith("sensor.") ? [hint] : []),
      line(...(kind === "bar" ? this.#range() : kind === "value" ? this.#figure() : [])),
      rulesEditor(words, this.#part, colorField, this.#setting.onEdit),
    ];
  }

  /**
   * @param {unknown} value
   * @param {(color?: string) => void} onChange
   */
  #colorField(value, onChange) {
    const { words, choices } = this.#setting;
    /** @type {[string, string][]} */
    const colors = choices.color.map((color) => [String(color), wordFor(words.colors, color)]);
    const choose = (/** @type {string} */ color) => onChange(color || undefined);
    const field = choiceField(words.cellColor, [["", words.usual], ...colors], value, choose);
    field.hidden = colors.length === 0;
    return field;
  }

  #look() {
    const { words, onEdit } = this.#setting;
    const paint = (/** @type {string | undefined} */ color) => {
      for (const part of this.#cell.text) part.color = color;
      onEdit("changed");
    };
    const place = (/** @type {string} */ align) => {
      this.#cell.align = align || undefined;
      onEdit("changed");
    };
    const { left, center, right } = words.places;
    const places = Object.entries({ "": words.usual, left, center, right });
    return [
      this.#colorField(this.#part.color, paint),
      choiceField(words.align, places, this.#cell.align, place),
    ];
  }

  #valuePicker() {
    const { words, offers, onBound } = this.#setting;
    const wanted = { kind: this.#part.wants, key: keyOf(this.#cell) };
    return valuePicker(words, offers(), wanted, (value) => {
      this.#set({ value }, "changed");
      this.#draw();
      onBound();
    });
  }

  #staleField() {
    const { words } = this.#setting;
    const choose = (/** @type {string} */ age) => {
      this.#set({ stale_after: +age || undefined });
      this.#draw();
    };
    const ages = Object.entries(words.ages);
    return choiceField(words.stale, ages, this.#part.stale_after ?? 0, choose);
  }

  #range() {
    const range = [...(this.#part.range ?? [0, 100])];
    return this.#setting.words.range.map((name, end) => {
      const type = (/** @type {string} */ typed) => {
        range[end] = numberIn(typed) ?? [0, 100][end];
        this.#set({ range: [...range] });
      };
      return inputField(name, range[end], type, NUMBER);
    });
  }

  #figure() {
    const { words } = this.#setting;
    const { as, decimals, thousands, unit } = this.#part;
    /** @type {[string, string][]} */
    const places = [["", words.usual], ["0", "0"], ["1", "1"], ["2", "2"]];
    const unitBox = inputField(words.unit, unit, (typed) => this.#set({ unit: typed }));
    unitBox.hidden = unit === undefined;
    const chooseUnit = (/** @type {string} */ chosen) => {
      this.#set({ unit: chosen === "own" ? undefined : "" });
      this.#draw();
    };
    const whose = unit === undefined ? "own" : "typed";
    const show = (/** @type {string} */ kind) => {
      const thousands = kind === "thousands" || undefined;
      this.#set({ as: thousands ? undefined : kind || undefined, thousands });
      this.#draw();
    };
    return [
      choiceField(words.shownAs, Object.entries(words.figures), thousands ? "thousands" : as, show),
      choiceField(words.decimals, places, decimals, (n) => this.#set({ decimals: numberIn(n) })),
      choiceField(words.unitOf, Object.entries(words.units), whose, chooseUnit),
      unitBox,
    ];
  }
}
