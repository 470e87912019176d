// A sign's values, each with its age, and a form that sets one.

import { KeyedList, button, element, write } from "./composer/dom.js";
import { Remarks } from "./composer/remarks.js";

/** @import { Offer, Port } from "./composer/types.js" */
/** @import { ConsoleWords } from "./console-words.js" */

/**
 * @typedef {object} Value
 * @property {string} name
 * @property {string | number | boolean | null} value
 * @property {number | null} age In seconds.
 * @property {boolean} shown By some message.
 * @property {boolean} differs Between a group's signs.
 */

/** @type {[Intl.RelativeTimeFormatUnit, number][]} */
const UNITS = [["day", 86400], ["hour", 3600], ["minute", 60], ["second", 1]];

/** @param {number} age */
export function ago(age) {
  const [unit, seconds] = UNITS.find(([, length]) => age >= length) ?? UNITS[3];
  const format = new Intl.RelativeTimeFormat(document.documentElement.lang, { style: "short" });
  return format.format(-Math.floor(age / seconds), unit);
}

export class ValuesPart {
  #words;
  #port;
  #remarks;
  /** @type {Value[]} */
  #values = [];
  /** @type {KeyedList<Value>} */
  #rows;
  #form;
  #name;
  #value;

  /**
   * @param {ConsoleWords} words
   * @param {Port} port
   */
  constructor(words, port) {
    this.#words = words;
    this.#port = port;
    this.#remarks = new Remarks(words.panel);
    const box = (/** @type {string} */ label) =>
      element("input", { "aria-label": label, placeholder: label, autocapitalize: "none" });
    this.#name = box(words.valueName);
    this.#value = box(words.value);
    this.#name.required = true;
    const form = element("form", {}, this.#name, this.#value, element("button", {}, words.set));
    this.#form = form;
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#set(this.#name.value.trim(), this.#value.value);
    });
    const list = element("ul", { class: "values" });
    this.#rows = new KeyedList(list, (name) => this.#row(name));
    const said = element("div", { class: "led-sign said" }, this.#remarks.element);
    this.element = element("details", {}, element("summary", {}, words.values), form, said, list);
  }

  /**
   * @param {Value[]} values
   * @param {boolean} maySet
   */
  show(values, maySet) {
    this.#form.hidden = !maySet;
    this.#values = values;
    this.#rows.show(new Map(values.map((one) => [one.name, one])));
  }

  /** @returns {Offer[]} */
  offers() {
    return this.#values.map((one) => {
      const kind = Number.isFinite(Number(one.value)) ? "number" : "other";
      return { name: one.name, label: one.name, now: this.#told(one), kind };
    });
  }

  /** @param {Value} value */
  #told({ value, age, differs }) {
    if (differs) return this.#words.panel.differs;
    return value === null || age === null ? this.#words.notSet : `${value} · ${ago(age)}`;
  }

  /** @param {string} name */
  #row(name) {
    const choose = () => {
      this.#name.value = name;
      this.#value.focus();
    };
    const told = element("small");
    const row = element("li", {}, button({}, choose, element("b", {}, name), told));
    return { row, show: (/** @type {Value} */ value) => write(told, this.#told(value)) };
  }

  /**
   * @param {string} name
   * @param {string} value An empty one deletes it.
   */
  async #set(name, value) {
    const words = this.#words;
    const alike = this.#values.filter((one) => one.name.toLowerCase() === name.toLowerCase());
    const known = alike.find((one) => one.name === name);
    if (!known && alike.length) return this.#remarks.fail(words.nearMiss(alike[0].name));
    try {
      const results = await this.#port.send({ values: { [name]: value || null } });
      this.#remarks.report(results, { done: known?.shown || !value ? "" : words.unused(name) });
    } catch (error) {
      this.#remarks.fail(error);
    }
  }
}
