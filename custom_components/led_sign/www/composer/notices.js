// The alerts, texts and slides that are up, each with a button that ends it, or opens it.

import { button, element, icon } from "./dom.js";

/** @import { Command, Sign } from "./types.js" */
/** @import { Words } from "./words.js" */

/**
 * @typedef {object} Notice
 * @property {"alert" | "text" | "slide"} kind
 * @property {string} name Its id, or its section.
 * @property {string} text
 * @property {Command} end
 * @property {boolean} mayEnd
 */

/**
 * @typedef {object} Listeners
 * @property {(command: Command) => void} send
 * @property {(kind: "text" | "slide", name: string) => void} open
 * @property {() => void} onEmpty The last row has gone, and had the focus.
 */

/**
 * @param {Sign} sign
 * @returns {Notice[]}
 */
function noticesOf({ alerts, sections, slides, controls }) {
  /** @type {(kind: Notice["kind"], name: string, text: string, end: Command) => Notice} */
  const notice = (kind, name, text, end) =>
    ({ kind, name, text, end, mayEnd: controls.includes(kind === "alert" ? "dismiss" : kind) });
  const texts = Object.entries(sections).filter(([, text]) => text);
  // Notifications share their id, and end together.
  const textsOf = (/** @type {string} */ id) =>
    alerts.filter((one) => one.id === id).map((one) => one.text).join(" · ");
  return [
    ...[...new Set(alerts.map(({ id }) => id))].map((id) =>
      notice("alert", id, textsOf(id), { dismiss: id })),
    ...texts.map(([at, text]) => notice("text", at, text, { text: "", section: Number(at) })),
    ...slides.map(({ id, text }) => notice("slide", id, text, { remove_slide: id })),
  ];
}

export class Notices {
  #words;
  #listeners;
  /** @type {Map<string, Record<"row" | "text" | "edit" | "end", HTMLElement>>} */
  #rows = new Map();

  /**
   * @param {Words} words
   * @param {Listeners} listeners
   */
  constructor(words, listeners) {
    this.#words = words;
    this.#listeners = listeners;
    this.element = element("ul", { class: "notices", "aria-label": words.notices });
  }

  /**
   * Rows stay where they are, so that a slide that changes takes no focus and swallows no click.
   * @param {Sign} sign
   */
  update(sign) {
    const notices = new Map(noticesOf(sign).map((notice) => [JSON.stringify(notice.end), notice]));
    for (const [key, { row }] of this.#rows) {
      if (notices.has(key)) continue;
      const neighbour = row.nextElementSibling ?? row.previousElementSibling;
      if (row.matches(":focus-within")) {
        if (neighbour) /** @type {HTMLElement} */ (neighbour.lastElementChild).focus();
        else this.#listeners.onEmpty();
      }
      row.remove();
      this.#rows.delete(key);
    }
    [...notices].forEach(([key, notice], index) => {
      const { row, text, edit, end } = this.#rows.get(key) ?? this.#addRow(key, notice);
      const words = notice.text.replace(/\s+/g, " ");
      text.textContent = text.title = words;
      end.title = end.ariaLabel = this.#words.end(words);
      edit.title = edit.ariaLabel = this.#words.edit(words);
      end.hidden = !notice.mayEnd;
      edit.hidden = !notice.mayEnd || notice.kind === "alert";
      const there = this.element.children.item(index);
      if (there !== row) this.element.insertBefore(row, there);
    });
    this.element.hidden = notices.size === 0;
  }

  /**
   * @param {string} key
   * @param {Notice} notice
   */
  #addRow(key, { kind, name, end: ending }) {
    const { send, open } = this.#listeners;
    const look = { class: "kind", title: this.#words.meanings[kind] };
    const label = element("span", look, this.#words[kind]);
    const text = element("span", { class: "words" });
    const change = () => kind !== "alert" && open(kind, name);
    const edit = button({ class: "close" }, change, icon("edit"));
    const end = button({ class: "close" }, () => send(ending), icon("close"));
    const row = element("li", { class: kind }, label, text, edit, end);
    const parts = { row, text, edit, end };
    this.#rows.set(key, parts);
    return parts;
  }
}
