// The plain text box with its styles.

import { button, element, icon, named } from "./dom.js";
import { StyleBar } from "./style-bar.js";
import { TextBox } from "./text-box.js";

/** @import { Choices, Edit, Span, Style } from "./types.js" */
/** @import { Words } from "./words.js" */

export class TextEditor {
  /** A place for one more field, beside size and effect. */
  spare = element("div", { class: "spare" });
  #box;
  #bar;
  #clear;
  #onEdit;

  /**
   * @param {Words} words
   * @param {{ onEdit: (how: Edit) => void, onSelect: () => void, onSubmit: () => void }} listeners
   */
  constructor(words, { onEdit, onSelect, onSubmit }) {
    this.#onEdit = onEdit;
    this.#box = new TextBox(words, {
      onEdit: (how) => this.#edited(how),
      onSelect: () => {
        this.#bar.mark();
        onSelect();
      },
      onSubmit,
    });
    this.#bar = new StyleBar(words, this.#box, this.spare, () => this.#edited("changed"));
    const clear = () => {
      this.#box.clear();
      this.#box.focus();
    };
    this.#clear = button({ ...named(words.clear), class: "close" }, clear, icon("close"));
    this.#clear.hidden = true;
    this.#box.element.append(this.#clear);
    this.element = element("div", { class: "editor" }, this.#box.element, this.#bar.element);
  }

  get empty() {
    return this.#box.empty;
  }

  get composing() {
    return this.#box.composing;
  }

  get spans() {
    return this.#box.spans;
  }

  get selection() {
    return this.#box.selection;
  }

  get style() {
    return { ...this.#bar.style };
  }

  get message() {
    return { ...this.#bar.style, text: this.#box.spans };
  }

  /**
   * @param {Choices} choices
   * @param {Style} defaults
   */
  offer(choices, defaults) {
    this.#bar.offer(choices, defaults);
  }

  /**
   * @param {Span[]} spans
   * @param {Style} style
   * @param {number[]} selection
   */
  open(spans, style, selection) {
    this.#box.spans = spans;
    this.#box.selection = selection;
    this.#bar.style = { ...style };
    this.#mark();
  }

  #mark() {
    this.#bar.mark();
    this.#clear.hidden = this.#box.empty;
  }

  /** @param {Edit} how */
  #edited(how) {
    this.#mark();
    this.#onEdit(how);
  }
}
