// What the composer shares with the page that holds it. The keys are those of docs/commands.md.

/** @import { Words } from "./words.js" */

/** @typedef {Record<string, unknown>} Command */
/** @typedef {{ text: string, color?: string }} Span */
/** @typedef {"color" | "font_size" | "align" | "valign" | "effect"} StyleKey */
/** @typedef {Partial<Record<StyleKey, string | number>>} Style */

/**
 * What this sign has. A style with nothing to choose from has an empty list.
 * @typedef {Record<StyleKey, (string | number)[]> & { symbols: string[] }} Choices
 */

/**
 * A board, as docs/boards.md has it and as the core writes it out. Keys that no editor offers stay.
 * @typedef {object} Rule
 * @property {string | number | boolean} [is]
 * @property {number} [above]
 * @property {number} [below]
 * @property {string} [text]
 * @property {string} [color]
 * @property {string} [background]
 *
 * @typedef {object} Part A span.
 * @property {string} [text]
 * @property {string} [field]
 * @property {string} [value] Empty until the user has chosen one.
 * @property {string} [color]
 * @property {string} [as]
 * @property {string} [unit]
 * @property {number} [decimals]
 * @property {number} [stale_after]
 * @property {number[]} [range]
 * @property {Rule[]} [when]
 * @property {Offer["kind"]} [wants] Only ours: the kind of value to offer first.
 *
 * @typedef {{ text: Part[], align?: string }} Cell
 * @typedef {{ cells: Cell[], font_size?: string | number }} Row
 * @typedef {{ rows: Row[], style: Style, kept?: Command }} Board
 */

/**
 * A value that a cell can show.
 * @typedef {object} Offer
 * @property {string} name
 * @property {string} label
 * @property {string} now
 * @property {"number" | "temperature" | "timer" | "moment" | "other"} kind
 */

/**
 * @typedef {object} Writing
 * @property {"text" | "board"} mode
 * @property {Span[]} spans
 * @property {Style} style
 * @property {Board} board
 * @property {Command} kept The other keys of a text that was opened.
 * @property {string} alertSeconds
 */

/** @typedef {{ warnings: string[], warning_kinds?: Record<string, string>[] }} Warned */
/** @typedef {Warned & { svg: string }} Draft */
/** @typedef {Warned & { status: string, message: string | null }} Result */

/**
 * The way to a sign. Its promises reject with an Error whose message is for the user.
 * @typedef {object} Port
 * @property {(command: Command) => Promise<Draft>} draft
 * @property {(command: Command) => Promise<Result>} send
 * @property {(kind: "text" | "slide", name: string) => Promise<Command | null>} written
 * @property {() => Offer[]} values
 * @property {(message: Command) => object} example What a user would write to send it.
 */

/**
 * @typedef {object} Sign
 * @property {string} name
 * @property {string} failure
 * @property {string} svg
 * @property {Choices} choices
 * @property {Style} defaults
 * @property {string[]} controls Those that this sign has and this user may use.
 * @property {{ number: number, name: string | null }[]} relays The same.
 * @property {Record<string, string>} sections
 * @property {{ id: string, text: string }[]} alerts
 * @property {{ id: string, text: string }[]} slides
 * @property {"ON" | "OFF" | null} screen
 * @property {number | null} brightness
 * @property {"ON" | "OFF" | null} auto_brightness
 */

/** @typedef {{ status: "online" | keyof Words["statuses"], sign?: Sign }} View */

export {};
