// All signs, live in dots, with those that are offline first.

import { LOOK_PATIENCE } from "./api.js";
import { sourceOf } from "./composer/display.js";
import { element } from "./composer/dom.js";
import { outageOf } from "./composer/failures.js";

/** @import { Api } from "./api.js" */
/** @import { ConsoleWords } from "./console-words.js" */

/**
 * @typedef {object} Row
 * @property {string} id
 * @property {string} name
 * @property {string[]} groups
 * @property {boolean} online
 * @property {string} failure
 * @property {string | null} failure_kind
 * @property {boolean} dark Its screen is switched off.
 * @property {string} showing
 * @property {boolean} alert
 */

/**
 * @typedef {object} Agent
 * @property {string[]} troubles
 * @property {{ name: string, role: string }} user
 * @property {Record<string, boolean>} pages Whether each is there for this user.
 */

const PAGE = 60; // tiles; more come as the user scrolls
const byName = new Intl.Collator(undefined, { numeric: true }).compare;

/** @type {(words: ConsoleWords, row: Row) => string} What it shows, or why it shows nothing. */
export function noteOf(words, row) {
  if (!row.online) return [words.offline, outageOf(words.panel, row)].filter(Boolean).join(": ");
  return row.dark ? words.panel.screenOff : row.showing;
}

class Tile {
  /** Whether its picture is older than its row. */
  outdated = true;
  #image = element("img", { alt: "" }); // the note says the same
  #name = element("b");
  #note = element("small");
  #svg = "";
  /** @type {Row | undefined} */
  #row;

  /** @param {string} id */
  constructor(id) {
    const dots = element("div", { class: "dots" }, this.#image);
    const link = element("a", { href: `#/signs/${id}` }, dots, this.#name, this.#note);
    this.element = element("li", { "data-id": id }, link);
    this.#image.hidden = true;
  }

  /**
   * @param {Row} row
   * @param {ConsoleWords} words
   */
  show(row, words) {
    if (row === this.#row) return;
    [this.#row, this.outdated] = [row, true];
    this.#name.textContent = row.name;
    this.#note.textContent = noteOf(words, row);
    this.#note.title = row.failure || noteOf(words, row);
    this.element.className = !row.online ? "offline" : row.alert ? "alerted" : "";
  }

  /** @param {string} svg */
  draw(svg) {
    this.outdated = this.#image.hidden = false;
    if (svg !== this.#svg) this.#image.src = sourceOf((this.#svg = svg)); // or a scroll restarts
  }
}

export class WallPage {
  #words;
  #api;
  /** @type {Map<string, Row>} */
  #rows = new Map();
  /** @type {Map<string, Tile>} Those on the page. */
  #tiles = new Map();
  /** @type {Set<string>} */
  #inSight = new Set();
  #mark = "";
  #limit = PAGE;
  #search;
  #count = element("span", { class: "count", role: "status" });
  #groups;
  #list = element("ul", { class: "wall" });
  #nothing;
  #watcher;

  /**
   * @param {ConsoleWords} words
   * @param {Api} api
   * @param {() => void} lookNow
   */
  constructor(words, api, lookNow) {
    this.#words = words;
    this.#api = api;
    const look = { type: "search", placeholder: words.search, "aria-label": words.search };
    this.#search = element("input", look);
    this.#search.addEventListener("input", () => {
      this.#limit = PAGE;
      this.#draw();
    });
    this.#groups = element("div", { class: "groups", role: "group", "aria-label": words.groups });
    this.#nothing = element("p", { hidden: "" }, words.nothingFound);
    this.#watcher = new IntersectionObserver((changes) => {
      for (const { target, isIntersecting } of changes) {
        this.#inSight[isIntersecting ? "add" : "delete"](target.getAttribute("data-id") ?? "");
      }
      const last = this.#list.lastElementChild?.getAttribute("data-id") ?? "";
      if (this.#inSight.has(last) && this.#tiles.size === this.#limit) {
        this.#limit += PAGE;
        this.#draw();
      }
      lookNow();
    }, { rootMargin: "150px" });
    const head = element("div", { class: "find" }, this.#search, this.#count);
    this.element = element("section", {}, head, this.#groups, this.#list, this.#nothing);
  }

  /** @returns {[id: string, name: string][]} */
  get names() {
    const rows = [...this.#rows.values()].sort((a, b) => byName(a.name, b.name));
    return rows.map((row) => [row.id, row.name]);
  }

  /** @returns {Promise<Agent>} */
  async follow() {
    const patience = this.#mark ? LOOK_PATIENCE : undefined; // the first has all the signs
    const answer = await this.#api.ask(`wall?since=${this.#mark}`, undefined, patience);
    const { mark, whole, signs } = answer;
    this.#mark = mark;
    if (whole) this.#rows.clear();
    for (const row of signs) this.#rows.set(row.id, row);
    if (whole || signs.length) this.#draw();
    return answer;
  }

  /** Only the pictures that are in sight are drawn. */
  async look() {
    const due = [...this.#inSight].filter((id) => this.#tiles.get(id)?.outdated).slice(0, PAGE);
    if (!due.length) return;
    const pictures = await this.#api.ask(`pictures?of=${due}`);
    for (const id of due) if (Object.hasOwn(pictures, id)) this.#tiles.get(id)?.draw(pictures[id]);
  }

  #draw() {
    const rows = [...this.#rows.values()];
    const terms = this.#search.value.toLowerCase().split(/\s+/);
    const matches = (/** @type {string} */ text) => terms.every((term) => text.includes(term));
    const found = rows
      .filter((row) => matches([row.id, row.name, row.groups, row.showing].join().toLowerCase()))
      .sort((a, b) => Number(a.online) - Number(b.online) || byName(a.name, b.name));
    const count = this.#words.online(rows.filter((row) => row.online).length, rows.length);
    if (count !== this.#count.textContent) this.#count.textContent = count;
    this.#nothing.hidden = found.length > 0;
    this.#drawGroups([...new Set(rows.flatMap((row) => row.groups))].filter(matches).sort(byName));
    this.#drawTiles(found.slice(0, this.#limit));
  }

  /** @param {string[]} names */
  #drawGroups(names) {
    if (names.join() === this.#groups.dataset.names) return;
    this.#groups.dataset.names = names.join();
    const links = names.map((name) => element("a", { href: `#/groups/${name}` }, name));
    this.#groups.replaceChildren(element("span", {}, this.#words.groups), ...links);
    this.#groups.hidden = names.length === 0;
  }

  /** @param {Row[]} rows Tiles that stay are left in place, so that they keep the focus. */
  #drawTiles(rows) {
    const wanted = new Set(rows.map((row) => row.id));
    for (const [id, tile] of this.#tiles) {
      if (wanted.has(id)) continue;
      this.#watcher.unobserve(tile.element);
      tile.element.remove();
      this.#tiles.delete(id);
      this.#inSight.delete(id);
    }
    rows.forEach((row, index) => {
      const tile = this.#tiles.get(row.id) ?? new Tile(row.id);
      this.#tiles.set(row.id, tile);
      this.#watcher.observe(tile.element);
      tile.show(row, this.#words);
      const there = this.#list.children.item(index);
      if (there !== tile.element) this.#list.insertBefore(tile.element, there);
    });
  }
}
