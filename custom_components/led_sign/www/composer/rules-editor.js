// A value's thresholds, each with its colour and its words.

import { MOST } from "./board.js";
import {
  button, choiceField, element, icon, inputField, keyOf, named, redraw, write,
} from "./dom.js";
import { testsOf, troubleOf } from "./rules.js";

/** @import { Test } from "./rules.js" */
/** @import { Edit, Part, Rule } from "./types.js" */
/** @import { Words } from "./words.js" */

const NUMBER = { type: "number", step: "any" };

/** @param {string} typed */
export const numberIn = (typed) => (typed.trim() === "" ? undefined : Number(typed));

/**
 * @param {Words} words
 * @param {Part} part
 * @param {(value: unknown, onChange: (color?: string) => void) => HTMLElement} colorField
 * @param {(how: Edit) => void} onEdit
 */
export function rulesEditor(words, part, colorField, onEdit) {
  const made = element("div", { class: "rules" });
  /** @type {(() => void)[]} Each says what is wrong with one rule. */
  let markers = [];

  function reshaped() {
    draw();
    onEdit("changed");
  }

  /** @type {(rule: Rule, keys: Rule) => void} */
  function set(rule, keys) {
    Object.assign(rule, keys);
    for (const mark of markers) mark();
    onEdit("typed");
  }

  /** @type {(rule: Rule, test: Test) => HTMLElement} */
  function limitField(rule, test) {
    const name = testsOf(rule).length > 1 ? words.tests[test] : words.limit;
    if (test === "is") return inputField(name, rule.is, (is) => set(rule, { is: is || undefined }));
    return inputField(name, rule[test], (typed) => set(rule, { [test]: numberIn(typed) }), NUMBER);
  }

  /**
   * @param {Rule} rule
   * @param {number} index
   */
  function line(rule, index) {
    const [rules, tests, key] = [part.when ?? [], testsOf(rule), keyOf(rule)];
    const choose = (/** @type {string} */ chosen) => {
      const limit = typeof rule[tests[0]] === "number" ? rule[tests[0]] : undefined;
      for (const test of tests) delete rule[test];
      const between = { at_least: limit, at_most: undefined };
      Object.assign(rule, chosen === "between" ? between : { [chosen]: limit });
      reshaped();
    };
    const remove = () => {
      rules.splice(index, 1);
      reshaped();
    };
    const moveUp = () => {
      rules.splice(index - 1, 0, ...rules.splice(index, 1));
      reshaped();
    };
    const limits = tests.map((test) => limitField(rule, test));
    const said = element("span", { id: `trouble-${key}` });
    const mover = button({ class: "link", "data-acts": `raise ${key}` }, moveUp, words.raiseRule);
    const trouble = element("p", { class: "flaw" }, said, mover);
    markers.push(() => {
      const kind = troubleOf(rules, index);
      write(said, kind ? words.ruleTroubles[kind] : "");
      trouble.hidden = !kind;
      mover.hidden = kind !== "hidden";
      tests.forEach((test, at) => {
        const box = /** @type {HTMLElement} */ (limits[at].lastElementChild);
        box.ariaInvalid = String(kind === "limit" ? rule[test] === undefined : kind === "empty");
        box.setAttribute("aria-describedby", said.id);
      });
    });
    const look = { ...named(words.removeRule), class: "close", "data-acts": `remove ${key}` };
    const fields = element(
      "div",
      { class: "fields rule" },
      choiceField(words.when, Object.entries(words.tests), tests[1] ? "between" : tests[0], choose),
      ...limits,
      colorField(rule.color, (color) => set(rule, { color })),
      inputField(words.ruleText, rule.text, (text) => set(rule, { text: text || undefined })),
      button(look, remove, icon("close")),
    );
    const group = { role: "group", "aria-label": words.rule(index + 1), "data-key": key };
    return element("div", group, fields, trouble);
  }

  function draw() {
    const add = () => {
      (part.when ??= []).push({ at_most: undefined, color: "red" });
      reshaped();
    };
    const adder = button({ class: "link" }, add, icon("add"), words.addRule);
    adder.hidden = (part.when?.length ?? 0) >= MOST.rules;
    markers = [];
    const lines = (part.when ?? []).map(line);
    for (const mark of markers) mark();
    redraw(made, ...lines, adder);
  }

  draw();
  return made;
}
