// The alerts, texts and slides that are up, each with a button that ends it.

import { button, element, icon } from "./composer/dom.js";

/** @import { Command } from "./composer/types.js" */
/** @import { Words } from "./composer/words.js" */
/** @import { Sign } from "./hass.js" */

/**
 * @typedef {object} Notice
 * @property {"alert" | "text" | "slide"} kind
 * @property {string} text
 * @property {Command} end
 * @property {boolean} mayEnd
 */

/**
 * @param {Sign} sign
 * @returns {Notice[]}
 */
function noticesOf({ alerts, sections, slides, controls }) {
  /** @type {(kind: Notice["kind"], text: string, end: Command, control: string) => Notice} */
  const notice = (kind, text, end, control) =>
    ({ kind, text, end, mayEnd: controls.includes(control) });
  const texts = Object.entries(sections).filter(([, text]) => text);
  return [
    ...alerts.map(({ id, text }) => notice("alert", text, { dismiss: id }, "dismiss")),
    ...texts.map(([at, text]) => notice("text", text, { text: "", section: Number(at) }, "text")),
    ...slides.map(({ id, text }) => notice("slide", text, { remove_slide: id }, "slide")),
  ];
}

export class Notices {
  #words;
  #send;
  /** @type {Map<string, { row: HTMLElement, text: HTMLElement, end: HTMLElement }>} */
  #rows = new Map();

  /**
   * @param {Words} words
   * @param {(command: Command) => void} send
   */
  constructor(words, send) {
    this.#words = words;
    this.#send = send;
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
      if (row.matches(":focus-within")) neighbour?.querySelector("button")?.focus();
      row.remove();
      this.#rows.delete(key);
    }
    [...notices].forEach(([key, notice], index) => {
      const { row, text, end } = this.#rows.get(key) ?? this.#addRow(key, notice);
      const words = notice.text.replace(/\s+/g, " ");
      text.textContent = text.title = words;
      end.title = end.ariaLabel = this.#words.end(words);
      end.hidden = !notice.mayEnd;
      const there = this.element.children.item(index);
      if (there !== row) this.element.insertBefore(row, there);
    });
    this.element.hidden = notices.size === 0;
  }

  /**
   * @param {string} key
   * @param {Notice} notice
   */
  #addRow(key, notice) {
    const kind = element("span", { class: "kind" }, this.#words[notice.kind]);
    const text = element("span", { class: "words" });
    const end = button({ class: "close" }, () => this.#send(notice.end), icon("close"));
    const parts = { row: element("li", { class: notice.kind }, kind, text, end), text, end };
    this.#rows.set(key, parts);
    return parts;
  }
}
