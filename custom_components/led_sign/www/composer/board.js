// A board's data: the kinds of cell, the boards to start from, and the way to and from a message.

import { lackOf } from "./rules.js";

/** @import { Board, Cell, Command, Offer, Part, Row, Span, Style } from "./types.js" */
/** @import { Words } from "./words.js" */
/** @typedef {"text" | "value" | "clock" | "countdown" | "bar" | "mixed"} CellKind */

export const MOST = { rows: 32, cells: 16, rules: 16, terms: 32 };
export const STYLE_KEYS = ["color", "font_size", "align", "valign", "effect"];

/** @type {(...names: string[]) => Part[]} A name that is no field is a text. */
const fields = (...names) => names.map((one) => (one.length > 1 ? { field: one } : { text: one }));

export const CLOCKS = {
  time: fields("hour", "colon", "minute"),
  seconds: fields("hour", "colon", "minute", "colon", "second"),
  am_pm_korean: fields("am_pm_korean", " ", "hour_12", "colon", "minute"),
  date: fields("month", "/", "day"),
  weekday: fields("weekday"),
  weekday_korean: fields("weekday_korean"),
};

/** @param {Cell} cell */
export function clockOf(cell) {
  const shape = (/** @type {Part[]} */ parts) => parts.map((one) => one.field ?? one.text).join();
  if (!cell.text.some((part) => part.field)) return undefined;
  return Object.entries(CLOCKS).find(([, parts]) => shape(parts) === shape(cell.text))?.[0];
}

/**
 * A mixed one was written elsewhere, and stays as it is.
 * @param {Cell} cell
 * @returns {CellKind}
 */
export function kindOf(cell) {
  const [first = { text: "" }, ...more] = cell.text;
  if (clockOf(cell)) return "clock";
  if (more.length || (first.text ?? first.value ?? first.sum) === undefined) return "mixed";
  if (first.text !== undefined) return "text";
  return first.as === "countdown" || first.as === "bar" ? first.as : "value";
}

/**
 * @param {CellKind} kind
 * @returns {Part[]}
 */
export function partsFor(kind) {
  if (kind === "clock") return structuredClone(CLOCKS.time);
  if (kind === "countdown") return [{ value: "", as: kind, wants: "timer" }];
  if (kind === "bar") return [{ value: "", as: kind, wants: "number" }];
  return [kind === "value" ? { value: "", wants: "number" } : { text: "" }];
}

/** @param {Cell} cell */
export const isUnbound = (cell) => cell.text.some((part) => part.value === "");

/** @param {Cell} cell */
export const hasHalfARule = (cell) => cell.text.some((part) => part.when?.some(lackOf));

/** @type {(...cells: (Part | Part[])[]) => Row} */
export const rowOf = (...cells) => ({ cells: cells.map((parts) => ({ text: [parts].flat() })) });

/**
 * @param {Words} words
 * @returns {Record<keyof Words["starts"], Row[]>}
 */
export function starts({ samples }) {
  /** @type {(wants: Offer["kind"], keys?: Part) => Part} */
  const value = (wants, keys) => ({ value: "", wants, ...keys });
  const spaces = () =>
    value("number", {
      color: "green",
      unit: "",
      when: [{ at_most: 0, text: samples.full, color: "red" }, { at_most: 9, color: "yellow" }],
    });
  const degrees = value("temperature", { color: "green", decimals: 0 });
  return {
    carPark: [rowOf({ text: "B1" }, spaces()), rowOf({ text: "B2" }, spaces())],
    lobby: [rowOf({ text: samples.welcome }), rowOf(partsFor("clock"), degrees)],
    production: [
      rowOf({ text: samples.made }, value("number", { color: "green", unit: "" })),
      rowOf(value("number", { as: "bar", color: "green" })),
    ],
    countdown: [rowOf({ text: samples.left }), rowOf(partsFor("countdown"))],
    blank: [rowOf({ text: "" })],
  };
}

/**
 * Without what is only ours, or half filled in.
 * @param {Part} part
 */
function written(part) {
  const keys = { ...part, when: part.when?.filter((rule) => !lackOf(rule)), wants: undefined };
  if (keys.value === "") keys.value = "?"; // a draft shows it as missing
  if (!keys.when?.length) delete keys.when;
  return Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== undefined));
}

/**
 * In the shortest form that means the same.
 * @param {Cell} cell
 */
function cellKeys({ text, ...others }) {
  const parts = text.map(written);
  const spans = parts.map((one) => (Object.keys(one).join() === "text" ? one.text : one));
  const isBare = Object.values(others).every((value) => value === undefined);
  return isBare && spans.length < 2 ? (spans[0] ?? "") : { ...others, text: spans };
}

/**
 * @param {Board} board
 * @returns {Command}
 */
export function messageOf({ rows, style }) {
  const rowKeys = (/** @type {Row} */ { cells, ...others }) => {
    const isBare = Object.values(others).every((value) => value === undefined);
    return isBare ? cells.map(cellKeys) : { ...others, cells: cells.map(cellKeys) };
  };
  return JSON.parse(JSON.stringify({ ...style, rows: rows.map(rowKeys) }));
}

/**
 * A text with values or a clock becomes a row for each of its lines.
 * @param {Part[]} parts
 */
function rowsOf(parts) {
  /** @type {Part[][]} */
  const lines = [[]];
  for (const part of parts) {
    const pieces = part.text?.split("\n").map((text) => ({ ...part, text })) ?? [part];
    pieces.forEach((piece, index) => {
      if (index) lines.push([]);
      if (piece.text !== "") lines.at(-1)?.push(piece);
    });
  }
  return lines.map((line) => rowOf(line));
}

/**
 * A message of the sign, for the editor that can hold it.
 * @param {Command} message
 * @returns {{ spans?: Span[], rows?: Row[], style: Style, kept: Command }}
 */
export function opened({ text, rows, ...keys }) {
  const parts = /** @type {Part[]} */ (text ?? []);
  const pick = (/** @type {boolean} */ isStyle) =>
    Object.fromEntries(Object.entries(keys).filter(([k]) => STYLE_KEYS.includes(k) === isStyle));
  const rest = { style: /** @type {Style} */ (pick(true)), kept: pick(false) };
  if (rows) return { rows: /** @type {Row[]} */ (rows), ...rest };
  const isPlain = parts.flatMap(Object.keys).every((key) => key === "text" || key === "color");
  if (isPlain) return { spans: /** @type {Span[]} */ (parts), ...rest };
  return { rows: rowsOf(parts), ...rest };
}
