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
 * @property {number} [at_least]
 * @property {number} [below]
 * @property {number} [at_most]
 * @property {string} [text]
 * @property {string} [color]
 * @property {string} [background]
 *
 * @typedef {object} Part A span.
 * @property {string} [text]
 * @property {string} [field]
 * @property {string} [value] Empty until the user has chosen one.
 * @property {(string | number)[]} [sum] In place of a value.
 * @property {string | number} [of]
 * @property {boolean} [thousands]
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
 * @typedef {{ rows: Row[], style: Style, chosen?: number }} Board `chosen` counts the cells.
 */

/**
 * A value that a cell can show.
 * @typedef {object} Offer
 * @property {string} name
 * @property {string} label
 * @property {string} now
 * @property {"number" | "temperature" | "timer" | "moment" | "other"} kind
 */

/** @typedef {Partial<Record<"from" | "until" | "days" | "time", unknown>>} Window */
/** @typedef {Window | Window[]} During */

/**
 * @typedef {object} Writing
 * @property {"text" | "board"} mode
 * @property {Span[]} spans
 * @property {Style} style
 * @property {Board} board
 * @property {number[]} selection
 * @property {string} alertSeconds
 * @property {During} [during]
 * @property {{ notice: Notice, kept: Command, before: Writing }} [changing] What was opened from
 *   the sign, its keys that no field has, and the draft that it has put aside.
 */

/** @typedef {"typed" | "changed" | "finished"} Edit The last ends an input method's syllable. */

/** @typedef {{ names: string[], count: number }} Some Of a group's signs. */

/**
 * @typedef {object} Notice
 * @property {"alert" | "base" | "text" | "slide"} kind
 * @property {"waiting" | "ended"} [phase] Of a slide that is outside its windows.
 * @property {string} name Its id, or its section.
 * @property {string} text
 * @property {boolean} [listed] It came in a list of slides, such as a clerk's table.
 * @property {boolean} [stays] This user may not end it.
 * @property {string} mark The same for two that were written alike.
 * @property {string[]} [signs] The ids of a group's signs that have it, unless all do.
 * @property {Some} [on] The same, for the user.
 */

/** @typedef {{ number: number, name: string | null, on?: Some }} Relay */
/** @typedef {{ number: number, id: string, stamp: string, at: number }} Press */
/** @typedef {{ message: string | null, cause_kind?: string | null }} Cause */
/** @typedef {{ warnings: string[], warning_kinds?: Record<string, string>[] }} Warned */
/** @typedef {Warned & { svg: string }} Draft */
/** @typedef {Warned & Cause & { sign: string, status: string }} Result */

/**
 * The way to a sign or a group, of which `only` names some signs.
 * Its promises reject with a Failure.
 * @typedef {object} Port
 * @property {(command: Command) => Promise<Draft>} draft
 * @property {(command: Command, only?: string[]) => Promise<Result[]>} send
 * @property {(press: Press) => Promise<Result[]>} press
 * @property {() => string} stamp The last that the host gave.
 * @property {string} key Differs from that of every other port.
 * @property {(kind: string, name: string, only?: string[]) => Promise<Command | null>} written
 * @property {() => Offer[]} values
 * @property {(message: Command) => object} example What a user would write to send it.
 */

/**
 * @typedef {object} Sign
 * @property {string} name
 * @property {string} failure
 * @property {string | null} failure_kind
 * @property {string} svg
 * @property {Choices} choices
 * @property {Style} defaults
 * @property {string[]} controls Those that this sign has and this user may use.
 * @property {Relay[]} relays The same.
 * @property {Notice[]} notices
 * @property {string[]} [differs] The settings in which a group's signs do. Those are null.
 * @property {number} [away] How many of a group's signs are.
 * @property {"ON" | "OFF" | null} screen
 * @property {number | null} brightness
 * @property {"ON" | "OFF" | null} auto_brightness
 */

/** @typedef {{ status: "online" | keyof Words["statuses"], sign?: Sign }} View */

export {};
