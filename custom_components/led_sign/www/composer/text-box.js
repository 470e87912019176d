// A plain textarea, so that input methods, undo and pasting work as everywhere. Its colours are
// kept beside it, and drawn as underlines on a copy of the text that lies behind it.

import { element, isEnter } from "./dom.js";

/** @import { Edit, Span } from "./types.js" */
/** @import { Words } from "./words.js" */

const JAMO = /[\u1100-\u11ff\u3131-\u318e]/g;

/**
 * The colours after an edit. New text takes that of what it replaces, else of what it follows.
 * @param {string[]} colors One for each code unit of `before`.
 * @param {string} before
 * @param {string} after
 * @param {number} caret Tells where "aa" has become "aaa".
 */
function edited(colors, before, after, caret) {
  const shorter = Math.min(before.length, after.length);
  let tail = 0;
  while (tail < Math.min(shorter, after.length - caret)) {
    if (before.at(-1 - tail) !== after.at(-1 - tail)) break;
    tail++;
  }
  let head = 0;
  while (head < shorter - tail && before[head] === after[head]) head++;
  const end = before.length - tail;
  const color = (head < end ? colors[head] : (colors[head - 1] ?? colors[head])) ?? "";
  const typed = Array.from({ length: after.length - tail - head }, () => color);
  return [...colors.slice(0, head), ...typed, ...colors.slice(end)];
}

export class TextBox {
  #area;
  #copy = element("div", { class: "copy", "aria-hidden": "true" });
  #text = "";
  /** @type {string[]} "" stands for the colour of the whole text. */
  #colors = [];
  /** @type {number | null} Where the syllable begins that an input method has yet to finish. */
  #openFrom = null;
  #onEdit;

  /**
   * @param {Words} words
   * @param {object} listeners
   * @param {(how: Edit) => void} listeners.onEdit
   * @param {() => void} listeners.onSelect
   * @param {() => void} listeners.onSubmit
   */
  constructor(words, { onEdit, onSelect, onSubmit }) {
    const area = element("textarea", {
      "aria-label": words.text,
      "aria-keyshortcuts": "Control+Enter Meta+Enter",
      placeholder: words.placeholder,
      spellcheck: "false",
    });
    this.#area = area;
    this.#onEdit = onEdit;
    this.element = element("div", { class: "text-box" }, this.#copy, area);
    area.addEventListener("input", (event) => {
      const typed = event instanceof InputEvent && /Text|deleteContent/.test(event.inputType);
      this.#read(typed ? "typed" : "changed");
    });
    area.addEventListener("compositionstart", () => (this.#openFrom = area.selectionStart));
    area.addEventListener("compositionend", () => {
      this.#openFrom = null;
      onEdit("finished");
    });
    area.addEventListener("keydown", (event) => {
      // While a syllable is being composed, Enter belongs to the input method.
      if (!isEnter(event) || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      onSubmit();
    });
    for (const name of ["selectionchange", "select", "keyup", "pointerup", "blur"]) {
      area.addEventListener(name, () => {
        this.#drawCopy();
        onSelect();
      });
    }
  }

  get empty() {
    return this.#text.trim() === "";
  }

  get hasSelection() {
    return this.#area.selectionStart < this.#area.selectionEnd;
  }

  /** Those of the selection, or else of the whole text. */
  get colors() {
    const { selectionStart: start, selectionEnd: end } = this.#area;
    const colors = this.hasSelection ? this.#colors.slice(start, end) : this.#colors;
    return new Set(colors.length ? colors : [""]);
  }

  get composing() {
    return this.#openFrom !== null;
  }

  get selection() {
    return [this.#area.selectionStart, this.#area.selectionEnd];
  }

  set selection([start, end]) {
    this.#area.setSelectionRange(start, end);
    this.#drawCopy();
  }

  /** Without the letters that have yet to become a syllable. */
  get spans() {
    const [from, to] = [this.#openFrom ?? Infinity, this.#area.selectionEnd];
    return this.#runs((at) => this.#colors[at]).flatMap(({ text: all, at }) => {
      const isOpen = (/** @type {number} */ index) => from <= at + index && at + index < to;
      const text = all.replace(JAMO, (letter, index) => (isOpen(index) ? "" : letter));
      const color = this.#colors[at];
      return text ? [/** @type {Span} */ (color ? { text, color } : { text })] : [];
    });
  }

  set spans(spans) {
    this.#text = this.#area.value = spans.map(({ text }) => text).join("");
    this.#colors = spans.flatMap(({ text, color = "" }) => text.split("").map(() => color));
    this.#drawCopy();
  }

  /** @param {string} color */
  colorSelection(color) {
    this.#colors.fill(color, this.#area.selectionStart, this.#area.selectionEnd);
    this.#drawCopy();
  }

  uncolor() {
    this.#colors.fill("");
    this.#drawCopy();
  }

  /** @param {string} text Goes in place of the selection. */
  insert(text) {
    this.#endComposition();
    this.#area.setRangeText(text, this.#area.selectionStart, this.#area.selectionEnd, "end");
    this.#read("changed");
  }

  clear() {
    this.#endComposition();
    this.#area.value = "";
    this.#read("changed");
  }

  focus() {
    this.#area.focus();
  }

  /** A touch on a button need not take the focus, and the open syllable would be typed again. */
  #endComposition() {
    if (this.composing) this.#area.blur();
  }

  /** @param {"typed" | "changed"} how */
  #read(how) {
    const { value, selectionEnd } = this.#area;
    this.#colors = edited(this.#colors, this.#text, value, selectionEnd);
    this.#text = value;
    this.#drawCopy();
    this.#onEdit(how);
  }

  /**
   * Cuts the text where the look changes, but never inside a character.
   * @param {(at: number) => string} lookAt
   */
  #runs(lookAt) {
    /** @type {{ text: string, at: number }[]} */
    const runs = [];
    let at = 0;
    for (const character of this.#text) {
      const last = runs.at(-1);
      if (last && lookAt(last.at) === lookAt(at)) last.text += character;
      else runs.push({ text: character, at });
      at += character.length;
    }
    return runs;
  }

  /** The copy also shows the selection, which a textarea hides once a swatch has the focus. */
  #drawCopy() {
    const { selectionStart, selectionEnd } = this.#area;
    const selected = (/** @type {number} */ at) => selectionStart <= at && at < selectionEnd;
    const runs = this.#runs((at) => `${this.#colors[at]} ${selected(at)}`).map(({ text, at }) => {
      const look = { "data-color": this.#colors[at], class: selected(at) ? "selected" : "" };
      return element("span", look, text);
    });
    this.#copy.replaceChildren(...runs, "\n"); // so that an empty last row has a height
  }
}
