// What the composer shares with the page that holds it. The keys are those of docs/commands.md.

/** @typedef {Record<string, unknown>} Command */
/** @typedef {{ text: string, color?: string }} Span */
/** @typedef {"color" | "font_size" | "align" | "valign" | "effect"} StyleKey */
/** @typedef {Partial<Record<StyleKey, string | number>>} Style */

/**
 * What this sign has. A style with nothing to choose from has an empty list.
 * @typedef {Record<StyleKey, (string | number)[]> & { symbols: string[] }} Choices
 */

/** @typedef {{ spans: Span[], style: Style, alertSeconds: string }} Writing */
/** @typedef {{ svg: string, warnings: string[] }} Draft */
/** @typedef {{ status: string, message: string | null, warnings: string[] }} Result */

/**
 * The way to a sign. Both reject with an Error whose message is for the user.
 * @typedef {object} Port
 * @property {(command: Command) => Promise<Draft>} draft
 * @property {(command: Command) => Promise<Result>} send
 */

export {};
