// The alerts, texts and slides that are up, each with a button that ends it, or opens it.

import { KeyedList, button, element, icon, lock, write } from "./dom.js";

/** @import { Command, Notice, Sign } from "./types.js" */
/** @import { Words } from "./words.js" */

/**
 * @typedef {object} Listeners
 * @property {(command: Command, only?: string[]) => Promise<unknown>} send
 * @property {(notice: Notice) => void} open
 * @property {() => void} onEmpty The last row has gone, and had the focus.
 */

/** @param {Notice} notice */
export const wordsOf = ({ text }) => text.replace(/\s+/g, " ");

/** @param {Notice} notice */
function endOf({ kind, name }) {
  if (kind === "text") return { text: "", section: Number(name) };
  return kind === "alert" ? { dismiss: name } : { remove_slide: name };
}

/**
 * By key. Notifications share their id, and end together.
 * @param {Notice[]} notices
 */
function rowsOf(notices) {
  /** @type {Map<string, Notice>} */
  const rows = new Map();
  for (const notice of notices) {
    const key = JSON.stringify([notice.kind, notice.name, notice.signs?.[0]]);
    const texts = [rows.get(key)?.text, notice.text].filter(Boolean);
    rows.set(key, { ...notice, text: texts.join(" · ") });
  }
  return rows;
}

export class Notices {
  #words;
  #listeners;
  /** @type {KeyedList<Notice>} */
  #rows;
  /** @type {string[]} */
  #controls = [];

  /**
   * @param {Words} words
   * @param {Listeners} listeners
   */
  constructor(words, listeners) {
    this.#words = words;
    this.#listeners = listeners;
    this.element = element("ul", { class: "notices", "aria-label": words.notices });
    this.#rows = new KeyedList(this.element, (key) => this.#row(key));
    this.#rows.onEmpty = listeners.onEmpty;
  }

  /** @param {Sign} sign */
  update({ notices, controls }) {
    this.#controls = controls;
    this.#rows.show(rowsOf(notices));
  }

  /** @param {string} key */
  #row(key) {
    const [words, { send, open }] = [this.#words, this.#listeners];
    /** @type {Notice} */
    let notice;
    const finish = async () => {
      lock(end, "ending", true);
      await send(endOf(notice), notice.signs);
      lock(end, "ending", false);
    };
    const [label, text] = [element("span", { class: "kind" }), element("span")];
    const where = element("small");
    const look = (/** @type {string} */ act) => ({ class: "close", "data-acts": `${act} ${key}` });
    const edit = button(look("edit"), () => open(notice), icon("edit"));
    const end = button(look("end"), finish, icon("close"));
    const told = element("div", { class: "words" }, text, where);
    const row = element("li", {}, label, told, edit, end);
    const show = (/** @type {Notice} */ newer) => {
      const { kind, on, phase, stays = false } = (notice = newer);
      row.className = `${kind} ${phase ?? ""}`;
      label.title = words.meanings[kind];
      write(label, phase ? words.phases[phase] : words[kind]);
      write(text, (text.title = wordsOf(notice)));
      write(where, on ? words.onlyOn(words.list(on.names, on.count)) : "");
      end.title = end.ariaLabel = words.end(wordsOf(notice));
      edit.title = edit.ariaLabel = words.edit(wordsOf(notice));
      end.hidden = stays || !this.#controls.includes(kind === "alert" ? "dismiss" : kind);
      edit.hidden = end.hidden || kind === "alert";
    };
    return { row, show };
  }
}
