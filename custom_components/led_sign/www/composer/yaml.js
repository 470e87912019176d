// Writes JSON values as YAML that people can read, and that no parser reads as something else.

const WIDTH = 80;
const MEANS_MORE = /^(true|false|yes|no|on|off|null|y|n)$/i;

/** @param {unknown} value */
function scalar(value) {
  const isBare = typeof value === "string" && /^\p{L}[\p{L}\p{N}_.]*$/u.test(value);
  if (isBare && !MEANS_MORE.test(value)) return value;
  // Some parsers take 1e-7 for a word.
  if (typeof value === "number") return String(value).replace(/^(-?\d+)e/, "$1.0e");
  return JSON.stringify(value);
}

/**
 * @param {unknown} value
 * @returns {string}
 */
function inOneLine(value) {
  if (Array.isArray(value)) return `[${value.map(inOneLine).join(", ")}]`;
  if (!value || typeof value !== "object") return scalar(value);
  const pairs = Object.entries(value).map(([key, one]) => `${scalar(key)}: ${inOneLine(one)}`);
  return `{${pairs.join(", ")}}`;
}

/**
 * @param {object} value
 * @param {number} depth
 * @returns {string[]}
 */
function linesOf(value, depth) {
  return Object.entries(value).flatMap(([key, one]) => {
    const lead = Array.isArray(value) ? "-" : `${scalar(key)}:`;
    const short = `${lead} ${inOneLine(one)}`;
    if (!one || typeof one !== "object" || short.length + 2 * depth <= WIDTH) return [short];
    const [first, ...rest] = linesOf(one, depth + 1).map((line) => `  ${line}`);
    return lead === "-" ? [`-${first.slice(1)}`, ...rest] : [lead, first, ...rest];
  });
}

/** @param {object} value */
export const asYaml = (value) => `${linesOf(value, 0).join("\n")}\n`;
