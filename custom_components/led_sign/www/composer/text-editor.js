// The plain text box with its styles, and one history of both.

import { button, element, icon, named } from "./dom.js";
import { History } from "./history.js";
import { StyleBar } from "./style-bar.js";
import { TextBox } from "./text-box.js";

/** @import { Choices, Command, Span, Style } from "./types.js" */
/** @import { Words } from "./words.js" */

export class TextEditor {
  /** A place for one more field, beside size and effect. */
  spare = element("div", { class: "spare" });
  /** @type {Command} The other keys of a message that was opened. */
  kept = {};
  #box;
  #bar;
  #clear;
  #history;
  #onEdit;

  /**
   * @param {Words} words
   * @param {{ onEdit: () => void, onSubmit: () => void }} listeners
   */
  constructor(words, { onEdit, onSubmit }) {
    this.#onEdit = onEdit;
    this.#box = new TextBox(words, {
      onEdit: (how) => this.#edited(how),
      onSelect: () => this.#bar.mark(),
      onSubmit,
    });
    this.#bar = new StyleBar(words, this.#box, this.spare, () => this.#edited("changed"));
    const clear = () => {
      this.kept = {};
      this.#box.clear();
      this.#box.focus();
    };
    this.#clear = button({ ...named(words.clear), class: "close" }, clear, icon("close"));
    this.#clear.hidden = true;
    this.#box.element.append(this.#clear);
    this.#history = new History(this.#state);
    this.element = element("div", { class: "editor" }, this.#box.element, this.#bar.element);
    this.element.addEventListener("keydown", (event) => {
      // By the key's place too, since a Korean layout has no Z.
      const key = /^[a-z]$/i.test(event.key) ? event.key.toUpperCase() : event.code.slice(3);
      if (!(event.ctrlKey || event.metaKey) || event.altKey || !["Z", "Y"].includes(key)) return;
      this.#go(event, key === "Y" || event.shiftKey ? "redo" : "undo");
    });
    this.element.addEventListener("beforeinput", (event) => {
      if (event.inputType === "historyUndo") this.#go(event, "undo");
      if (event.inputType === "historyRedo") this.#go(event, "redo");
    });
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
   * @param {Command} kept
   */
  open(spans, style, kept) {
    this.kept = kept;
    this.#show(spans, style);
    this.#history.note(this.#state, false);
  }

  focus() {
    this.#box.focus();
  }

  get #state() {
    const { spans, style, kept } = this;
    return { spans, style, kept, selection: this.#box.selection };
  }

  /**
   * @param {Span[]} spans
   * @param {Style} style
   */
  #show(spans, style) {
    this.#box.spans = spans;
    this.#bar.style = { ...style };
    this.#mark();
  }

  #mark() {
    this.#bar.mark();
    this.#clear.hidden = this.#box.empty;
  }

  /** @param {"typed" | "changed" | "finished"} how */
  #edited(how) {
    // Text that is being composed has been noted already, but for a lone letter that ends it.
    if (how !== "finished" || !this.#history.has(this.#state)) {
      this.#history.note(this.#state, how !== "changed");
    }
    this.#mark();
    this.#onEdit();
  }

  /**
   * @param {Event} event
   * @param {"undo" | "redo"} way
   */
  #go(event, way) {
    event.preventDefault();
    event.stopPropagation(); // a dashboard that is being edited has an undo too
    const state = this.composing ? undefined : this.#history.go(way);
    if (!state) return;
    this.kept = state.kept;
    this.#show(state.spans, state.style);
    this.#box.selection = state.selection;
    this.#onEdit();
  }
}
