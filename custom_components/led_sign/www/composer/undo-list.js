// What this page has ended or replaced on the sign, each with a button that brings it back.

import { KeyedList, button, element, lock, write } from "./dom.js";
import { wordsOf } from "./notices.js";

/** @import { Command, Notice, Port } from "./types.js" */
/** @import { Words } from "./words.js" */
/** @typedef {{ notice: Notice, command: Command, place?: number }} Gone */

const MOST = 5;
const KEPT_FOR = 10 * 60000; // milliseconds

/** @param {Notice} notice */
const keyOf = ({ kind, name, mark }) => JSON.stringify([kind, name, mark]);

/**
 * The kind and the name of what a command ends or replaces.
 * @param {Command} command
 */
function placeOf(command) {
  const idOf = (/** @type {unknown} */ keys) => /** @type {Command | undefined} */ (keys)?.id;
  const [alert, slide] = [command.dismiss ?? idOf(command.alert), command.remove_slide];
  if (alert) return ["alert", alert];
  if (slide ?? command.slide) return ["slide", slide ?? idOf(command.slide)];
  return "text" in command || "rows" in command ? ["text", String(command.section ?? 0)] : [];
}

export class UndoList {
  #words;
  #port;
  #send;
  /** @type {Notice[]} */
  #up = [];
  /** @type {Map<string, Gone>} The oldest first. */
  #kept = new Map();
  /** @type {KeyedList<Gone>} */
  #rows;

  /**
   * @param {Words} words
   * @param {Port} port
   * @param {object} listeners
   * @param {(command: Command, only?: string[]) => Promise<boolean>} listeners.send
   * @param {() => void} listeners.onEmpty
   */
  constructor(words, port, { send, onEmpty }) {
    this.#words = words;
    this.#port = port;
    this.#send = send;
    this.element = element("ul", { class: "notices gone", "aria-label": words.goneList });
    this.#rows = new KeyedList(this.element, (key) => this.#row(key));
    this.#rows.onEmpty = onEmpty;
    this.#draw();
  }

  /** @param {Notice[]} up */
  update(up) {
    this.#up = up;
    this.#draw();
  }

  /**
   * Call it before a command is sent. If it rejects, something would be lost for good.
   * @param {Command} command
   * @param {string[]} [only]
   */
  async keepWhatGoes(command, only) {
    const [kind, name] = placeOf(command);
    const isHit = (/** @type {Notice} */ { signs }) =>
      !only || !signs || only.some((one) => signs.includes(one));
    const going = this.#up.filter((one) => one.kind === kind && one.name === name && isHit(one));
    const kept = going.slice(0, MOST).map((notice) => this.#keep(notice, only));
    // Nothing may stand in the way of ending an alert.
    await (kind === "alert" ? Promise.allSettled(kept) : Promise.all(kept));
  }

  /**
   * @param {Notice} notice
   * @param {string[]} [only]
   */
  async #keep(notice, only) {
    const { kind, name, signs = only } = notice;
    if (kind === "alert" && name === "notify") return; // its moment has passed
    const keys = await this.#port.written(kind, name, signs);
    if (!keys) return;
    delete keys.relay; // an Undo switches no output
    const command = kind === "text" ? keys : { [kind]: keys };
    const place = (await this.#listOf(notice, signs))?.findIndex((one) => one.id === name);
    const [key, gone] = [keyOf(notice), { notice: { ...notice, signs }, command, place }];
    this.#kept.delete(key);
    this.#kept = new Map([...this.#kept, /** @type {const} */ ([key, gone])].slice(-MOST));
    setTimeout(() => this.#kept.get(key) === gone && this.#forget(key), KEPT_FOR);
  }

  /**
   * The list that it came in, as that is now.
   * @param {Notice} notice
   * @param {string[]} [signs]
   */
  async #listOf({ listed }, signs) {
    const keys = listed ? await this.#port.written("slides", "", signs) : null;
    return /** @type {Command[] | undefined} */ (keys?.slides);
  }

  /**
   * A slide that came back by itself would be missing from its table.
   * @param {Gone} gone
   */
  async #commandFor({ notice, command, place = 0 }) {
    const list = await this.#listOf(notice, notice.signs).catch(() => undefined);
    if (!list || list.some((one) => one.id === notice.name)) return command;
    return { slides: [...list.slice(0, place), command.slide, ...list.slice(place)] };
  }

  /** @param {string} key */
  #forget(key) {
    this.#kept.delete(key);
    this.#draw();
  }

  /** Only what has really gone. */
  #draw() {
    const up = new Set(this.#up.map(keyOf));
    this.#rows.show(new Map([...this.#kept].filter(([key]) => !up.has(key)).reverse()));
  }

  /** @param {string} key */
  #row(key) {
    const words = this.#words;
    /** @type {Gone} */
    let gone;
    const bringBack = async () => {
      lock(undo, "sending", true);
      if (await this.#send(await this.#commandFor(gone), gone.notice.signs)) this.#forget(key);
      lock(undo, "sending", false);
    };
    const undo = button({ class: "link", "data-acts": `undo ${key}` }, bringBack, words.undo);
    const text = element("div", { class: "words" });
    const show = (/** @type {Gone} */ newer) => {
      gone = newer;
      write(text, wordsOf(gone.notice));
      undo.ariaLabel = `${words.undo}: ${wordsOf(gone.notice)}`;
    };
    const label = element("span", { class: "kind" }, words.gone);
    return { row: element("li", {}, label, text, undo), show };
  }
}
