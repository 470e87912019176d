// A group's signs, each with what it shows.

import { KeyedList, element, write } from "./composer/dom.js";
import { noteOf } from "./wall-page.js";

/** @import { ConsoleWords } from "./console-words.js" */
/** @import { Row } from "./wall-page.js" */

export class MembersPart {
  #words;
  #count = element("summary");
  #note = element("small");
  /** @type {KeyedList<Row>} */
  #rows;

  /** @param {ConsoleWords} words */
  constructor(words) {
    this.#words = words;
    const list = element("ul", { class: "members" });
    this.#rows = new KeyedList(list, (id) => {
      const [link, note] = [element("a", { href: `#/signs/${id}` }), element("small")];
      const row = element("li", {}, link, note);
      const show = (/** @type {Row} */ member) => {
        write(link, member.name);
        write(note, noteOf(words, member));
        row.className = member.online ? "" : "offline";
      };
      return { row, show };
    });
    this.element = element("details", { open: "", hidden: "" }, this.#count, this.#note, list);
  }

  /** @param {{ members: Row[], count: number, away: number, sample: string }} group */
  show({ members, count, away, sample }) {
    const words = this.#words;
    const unlisted = count > members.length ? ` ${words.unlisted(count - members.length)}` : "";
    this.element.hidden = false;
    write(this.#count, words.online(count - away, count));
    write(this.#note, words.sample(sample) + unlisted);
    this.#rows.show(new Map(members.map((member) => [member.id, member])));
  }
}
