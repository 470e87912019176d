// Colours, symbols, size, alignment and effect: those that this sign has.

import { button, element, icon, labelledSelect, named, press, toolbar } from "./dom.js";
import { wordFor } from "./words.js";

/** @import { IconName } from "./dom.js" */
/** @import { TextBox } from "./text-box.js" */
/** @import { Choices, Style, StyleKey } from "./types.js" */
/** @import { Words } from "./words.js" */

/** What a sign does when neither the message nor its own defaults say otherwise. */
const USUAL = { color: "yellow", font_size: 16, align: "left", valign: "top", effect: "auto" };

/**
 * Arrows are wanted most, and then the pictures.
 * @param {string} symbol
 */
function rank(symbol) {
  if (/[←-↕⬅-⬇➡▲▶▼◀]/u.test(symbol)) return 0;
  return /\p{Extended_Pictographic}/u.test(symbol) ? 1 : 2;
}

export class StyleBar {
  /** @type {Style} Only what the user chose, so that the rest follows the sign's defaults. */
  style = {};
  element = element("div", { class: "style-bar" });
  #words;
  #box;
  #onEdit;
  /** @type {Style} */
  #defaults = {};
  #offered = "";
  /** @type {(() => void)[]} Each brings one control up to date. */
  #markers = [];
  #extra;

  /**
   * @param {Words} words
   * @param {TextBox} box
   * @param {HTMLElement} extra A field to put beside size and effect.
   * @param {() => void} onEdit
   */
  constructor(words, box, extra, onEdit) {
    this.#words = words;
    this.#box = box;
    this.#extra = extra;
    this.#onEdit = onEdit;
    // After a click, the user types on. A touch must not raise the keyboard, and a key may do more.
    let pointer = ""; // Safari says that every click comes from a mouse
    this.element.addEventListener("pointerdown", (event) => (pointer = event.pointerType));
    this.element.addEventListener("click", (event) => {
      const byMouse = event.detail > 0 && pointer === "mouse";
      if (byMouse && /** @type {Element} */ (event.target).closest("button")) box.focus();
    });
  }

  /**
   * @param {Choices} choices
   * @param {Style} defaults
   */
  offer(choices, defaults) {
    const offered = JSON.stringify([choices, defaults]);
    if (offered === this.#offered) return;
    this.#offered = offered;
    this.#defaults = defaults;
    this.#markers = [];
    for (const key of /** @type {StyleKey[]} */ (Object.keys(this.style))) {
      if (!choices[key].includes(this.style[key] ?? "")) delete this.style[key];
    }
    const { effects, fit } = this.#words;
    const effectsWithNames = Object.keys(effects).filter((name) => choices.effect.includes(name));
    const [opener, symbols] = this.#symbols(choices.symbols);
    const places = [this.#places("align", choices.align), this.#places("valign", choices.valign)];
    const size = this.#select("font_size", choices.font_size, { fit });
    const effect = this.#select("effect", effectsWithNames, effects);
    this.element.replaceChildren(
      element("div", { class: "tools" }, this.#swatches(choices.color), ...places, opener),
      symbols,
      element("div", { class: "fields" }, size, effect, this.#extra),
    );
    this.mark();
  }

  mark() {
    for (const marker of this.#markers) marker();
  }

  /** @param {StyleKey} key */
  #valueOf(key) {
    return this.style[key] ?? this.#defaults[key] ?? USUAL[key];
  }

  /**
   * @param {StyleKey} key
   * @param {string | number} value
   */
  #choose(key, value) {
    this.style[key] = value;
    this.#onEdit();
  }

  /** @param {(string | number)[]} colors */
  #swatches(colors) {
    const swatches = colors.map(String).map((color) => {
      const look = { ...named(wordFor(this.#words.colors, color)), "data-color": color };
      const swatch = button(look, () => this.#paint(color));
      this.#markers.push(() => {
        const used = [...this.#box.colors].map((own) => own || this.#valueOf("color"));
        press(swatch, used.includes(color));
      });
      return swatch;
    });
    return toolbar(this.#words.color, "swatches", swatches);
  }

  /** @param {string} color */
  #paint(color) {
    if (this.#box.hasSelection) {
      this.#box.colorSelection(color);
      this.#onEdit();
    } else {
      this.#box.uncolor();
      this.#choose("color", color);
    }
  }

  /**
   * @param {"align" | "valign"} key
   * @param {(string | number)[]} places
   */
  #places(key, places) {
    const buttons = places.map((place) => {
      const name = named(wordFor(this.#words.places, place));
      const picture = icon(/** @type {IconName} */ (place));
      const one = button(name, () => this.#choose(key, place), picture);
      this.#markers.push(() => press(one, this.#valueOf(key) === place));
      return one;
    });
    return toolbar(this.#words[key], "places", buttons);
  }

  /**
   * @param {"font_size" | "effect"} key
   * @param {(string | number)[]} offered
   * @param {Record<string, string>} names
   */
  #select(key, offered, names) {
    const values = [...offered];
    const { select, label } = labelledSelect(
      this.#words[key],
      values.map((value) => [String(value), wordFor(names, value)]),
    );
    this.#markers.push(() => {
      const value = this.#valueOf(key); // a default, or a message that was opened, may have any
      if (!values.includes(value)) {
        values.push(value);
        select.add(new Option(wordFor(names, value), String(value)));
      }
      select.value = String(value);
    });
    select.addEventListener("change", () => this.#choose(key, values[select.selectedIndex]));
    label.classList.add(key);
    label.hidden = offered.length === 0;
    return label;
  }

  /** @param {string[]} symbols */
  #symbols(symbols) {
    const keys = [...symbols]
      .sort((one, other) => rank(one) - rank(other))
      .map((symbol) => button({}, () => this.#box.insert(symbol), symbol));
    const grid = toolbar(this.#words.symbols, "symbols", keys);
    const look = { ...named(this.#words.symbols), class: "opener", "aria-expanded": "false" };
    const toggle = () => {
      grid.hidden = !grid.hidden;
      opener.setAttribute("aria-expanded", String(!grid.hidden));
    };
    const opener = button(look, toggle, "Ω");
    opener.hidden = keys.length === 0;
    grid.hidden = true;
    return [opener, grid];
  }
}
