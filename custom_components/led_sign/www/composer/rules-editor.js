// A value's thresholds, each with its colour and its words.

import { MOST } from "./board.js";
import { button, choiceField, element, icon, inputField, named, redraw } from "./dom.js";

/** @import { Part, Rule } from "./types.js" */
/** @import { Words } from "./words.js" */
/** @typedef {"below" | "above" | "is"} Test */

/** @type {Test[]} */
const TESTS = ["above", "below", "is"];
const NUMBER = { type: "number", step: "any" };

/** @param {string} typed */
export const numberIn = (typed) => (typed.trim() === "" ? undefined : Number(typed));

/**
 * @param {Words} words
 * @param {Part} part
 * @param {(value: unknown, onChange: (color?: string) => void) => HTMLElement} colorField
 * @param {() => void} onEdit
 */
export function rulesEditor(words, part, colorField, onEdit) {
  const made = element("div", { class: "rules" });

  function reshaped() {
    draw();
    onEdit();
  }

  /**
   * @param {Rule} rule
   * @param {number} index
   */
  function line(rule, index) {
    /** @type {(keys: Rule) => void} */
    const set = (keys) => {
      Object.assign(rule, keys);
      onEdit();
    };
    const tests = TESTS.filter((test) => test in rule);
    const choose = (/** @type {string} */ chosen) => {
      const limit = rule[tests[0]];
      for (const test of TESTS) delete rule[test];
      if (chosen === "between") Object.assign(rule, { above: undefined, below: undefined });
      else Object.assign(rule, { [chosen]: typeof limit === "number" ? limit : undefined });
      reshaped();
    };
    const limits = tests.map((test) =>
      test === "is"
        ? inputField(words.limit, rule.is, (is) => set({ is: is || undefined }))
        : inputField(words.limit, rule[test], (typed) => set({ [test]: numberIn(typed) }), NUMBER));
    const remove = () => {
      part.when?.splice(index, 1);
      reshaped();
    };
    return element(
      "div",
      { class: "fields rule", role: "group", "aria-label": words.rule(index + 1) },
      choiceField(words.when, Object.entries(words.tests), tests[1] ? "between" : tests[0], choose),
      ...limits,
      colorField(rule.color, (color) => set({ color })),
      inputField(words.ruleText, rule.text, (text) => set({ text: text || undefined })),
      button({ ...named(words.removeRule), class: "close" }, remove, icon("close")),
    );
  }

  function draw() {
    const add = () => {
      (part.when ??= []).push({ below: undefined, color: "red" });
      reshaped();
    };
    const adder = button({ class: "link" }, add, icon("add"), words.addRule);
    adder.hidden = (part.when?.length ?? 0) >= MOST.rules;
    redraw(made, ...(part.when ?? []).map(line), adder);
  }

  draw();
  return made;
}
