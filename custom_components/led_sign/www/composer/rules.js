// What is wrong with a threshold, if anything is.

/** @import { Rule } from "./types.js" */
/** @typedef {"at_least" | "above" | "at_most" | "below" | "is"} Test */

/** @type {Record<Test, (number: number, limit: number) => boolean>} */
const HOLDS = {
  at_least: (number, limit) => number >= limit,
  above: (number, limit) => number > limit,
  at_most: (number, limit) => number <= limit,
  below: (number, limit) => number < limit,
  is: (number, limit) => number === limit,
};

/** @param {Rule} rule With those whose limit is still to be typed. */
export const testsOf = (rule) =>
  /** @type {Test[]} */ (Object.keys(HOLDS)).filter((test) => test in rule);

/**
 * Such a one cannot be sent.
 * @param {Rule} rule
 */
export function lackOf(rule) {
  if (testsOf(rule).some((test) => rule[test] === undefined)) return "limit";
  return rule.text === undefined && !rule.color && !rule.background ? "effect" : undefined;
}

/** @param {Rule} rule NaN stands for a word. */
const limitsOf = (rule) => testsOf(rule).map((test) => parseFloat(String(rule[test])));

/** @type {(rule: Rule, number: number) => boolean} */
const matches = (rule, number) =>
  testsOf(rule).every((test, at) => HOLDS[test](number, limitsOf(rule)[at]));

/**
 * @param {Rule[]} rules
 * @param {number} index
 * @returns {"limit" | "effect" | "empty" | "hidden" | undefined}
 */
export function troubleOf(rules, index) {
  const [rule, earlier] = [rules[index], rules.slice(0, index).filter((one) => !lackOf(one))];
  if (lackOf(rule)) return lackOf(rule);
  if ("is" in rule && !Number.isFinite(Number(rule.is || NaN))) {
    const word = (/** @type {Rule} */ one) => String(one.is).toLowerCase();
    return earlier.some((one) => word(one) === word(rule)) ? "hidden" : undefined;
  }
  // Whatever differs between the rules does so at a limit, between two, or beyond them all.
  const limits = [rule, ...earlier].flatMap(limitsOf).filter(Number.isFinite);
  const numbers = limits.flatMap((a) => [a - 1, a + 1, ...limits.map((b) => (a + b) / 2)]);
  const own = numbers.filter((number) => matches(rule, number));
  if (!own.length) return "empty";
  return own.every((number) => earlier.some((one) => matches(one, number))) ? "hidden" : undefined;
}
