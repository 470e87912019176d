// All that a panel says. The type checker holds Korean to the same keys as English.

import { KOREAN } from "./korean.js";

const ENGLISH = {
  card: "LED Sign",
  description: "Shows an LED sign live, and writes texts, alerts and slides on it.",
  picture: "Picture",
  live: "Live",
  draft: "Draft",
  dark: "Nothing is showing",
  screenOff: "The screen is off",
  text: "Text",
  placeholder: "Write on the sign…",
  clear: "Clear",
  color: "Color of the selection, or of the whole text",
  symbols: "Symbols",
  font_size: "Size",
  fit: "Fit",
  align: "Alignment",
  valign: "Vertical alignment",
  effect: "Effect",
  duration: "Alert for",
  show: "Show",
  alert: "Alert",
  addSlide: "Add slide",
  slide: "Slide",
  base: "Base text",
  phases: { active: "Showing", waiting: "Waiting", ended: "Ended" },
  during: "Dates and hours",
  duringHint: "With any of these it is a slide, and shows only then.",
  severalWindows: "This slide has several windows, which stay as they are.",
  window: { from: "From", until: "Until", days: "Days", time: "Time" },
  windowExamples: { from: "2027-01-04", until: "2027-01-08", days: "mon-fri", time: "09:00-17:00" },
  notices: "On the sign",
  /** @param {string} text */
  end: (text) => `End: ${text}`,
  brightness: "Brightness",
  automatic: "Auto",
  screen: "Screen",
  /** @param {number} number */
  pulse: (number) => `Pulse relay ${number}`,
  /** @param {string} name */
  done: (name) => `${name}: sent.`,
  /** @param {string} name */
  sending: (name) => `${name}: sending…`,
  /** @type {(name: string, signs: string) => string} */
  reallyPulse: (name, signs) => `${name} on ${signs}: really? This may open a gate.`,
  /** @type {(names: string[], count?: number) => string} */
  list: (names, count = names.length) =>
    names.slice(0, 30).join(", ") + (count > 30 ? ` and ${count - 30} more` : ""),
  /** @type {(some: number, all: number) => string} */
  someOf: (some, all) => `${some} of ${all} signs`,
  /** @param {number} count */
  someAway: (count) => `Signs that are offline (${count}) will get it when they are back.`,
  /** @param {string} signs */
  onlyOn: (signs) => `Only on ${signs}`,
  differs: "differs",
  undo: "Undo",
  gone: "Gone",
  goneList: "Ended or replaced",
  /** @param {string} text */
  changing: (text) => `Changing: ${text}`,
  /** @param {string} entity */
  noEntity: (entity) => `${entity} is no entity of an LED sign. Choose the sign in this card anew.`,
  unconfirmed: "Nobody can tell whether this was done. Look before you try again.",
  /** @type {Record<string, string>} By the kinds of core/model/causes.py. */
  causes: {
    no_reply: "The sign does not answer. Check its power and its cable.",
    refused: "The connection is refused. Check the port, and that no other program has the sign.",
    timed_out: "The sign cannot be reached. Check its power, its network cable and its address.",
    unreachable: "There is no way to the sign's address. Check the network and the address.",
    no_such_host: "The sign's host name is not known. Check how it is spelled.",
    hung_up: "The sign has hung up. Check that no other program has it.",
    not_dialled_in: "The sign has not called in. Check its power, and which server it calls.",
    no_port: "The serial port is missing. Check that its adapter is plugged in.",
    port_denied: "The serial port may not be opened. Check the rights to it.",
    port_busy: "Another program has the serial port. Close that program.",
    disabled: "The sign is disabled in the agent's config.",
    forbidden: "You have no permission for this.",
    away: "The sign is offline, so nothing was sent.",
    too_late: "It could not be sent within 5 seconds, so it was not sent. Press again if need be.",
    held_by_alert: "An alert holds this relay. End the alert first.",
    too_long: "This is more than the sign can hold. Make it shorter.",
    full: "The sign has no room for more. End something first.",
    two_days: "This date could mean more than one day. Write it as 2027-01-31.",
    backwards: "It ends before it begins.",
    no_country: "Holidays are known only once the sign's settings have a country.",
  },
  /** @type {Record<string, string>} By status, for other causes. The message follows. */
  failures: {
    invalid: "Nothing was sent, because something is wrong:",
    busy: "The sign has reached a limit:",
    unsupported: "This sign cannot do that:",
    rejected: "The sign refused it:",
    error: "The sign reported a failure:",
    offline: "Nothing was sent:",
  },
  yes: "Yes, pulse",
  cancel: "Cancel",
  deferred: "The sign is offline. This is kept until it is back.",
  queued: "Kept. It takes effect when its turn comes.",
  rationed: "Today's brightness changes are used up. This one is kept, and applied later.",
  updateSlide: "Update slide",
  /** @param {string} text */
  edit: (text) => `Change: ${text}`,
  wake: "Wake the screen for an alert",
  meanings: {
    base: "The base text is a setting. It shows whenever there is no standing text",
    text: "The standing text stays on the sign until you replace it",
    alert: "An alert covers everything else for a while",
    slide: "Slides take turns with each other, and with the standing text",
  },
  /** @type {Record<string, string>} By kind. The sign's own are in English. */
  warnings: {},
  modes: "What to write",
  board: "Board",
  boardHint: "A board fills the screen with rows of cells, which keep themselves up to date.",
  starts: {
    carPark: "Car park",
    lobby: "Lobby",
    production: "Production",
    countdown: "Countdown",
    blank: "Empty board",
  },
  samples: { full: "FULL", welcome: "Welcome", made: "Made", left: "Time left" },
  startOver: "Start over",
  copy: "Copy as YAML",
  /** @type {(row: number, cell: number) => string} */
  cell: (row, cell) => `Row ${row}, cell ${cell}`,
  /** @param {number} row */
  addCell: (row) => `Add a cell to row ${row}`,
  addRow: "Add row",
  moveUp: "Move the row up",
  removeCell: "Remove cell",
  removeRow: "Remove row",
  rowSize: "Row's size",
  cellKind: "What the cell shows",
  cells: { text: "Words", value: "Value", clock: "Clock", countdown: "Countdown", bar: "Bar" },
  cellText: "Words",
  cellColor: "Color",
  usual: "Auto",
  mixed: "This cell has several parts, and stays as it is. Choose a kind to replace it.",
  unbound: "Choose…",
  unfinished: "Choose a value for each cell that has none.",
  unfinishedRule: "Finish the threshold that is marked, or remove it.",
  cannotOpen: "This text shares the screen and has special parts, so it cannot be changed here.",
  findValue: "Search, or type a name",
  offers: "Values",
  /** @param {string} name */
  useName: (name) => `Use the name “${name}”`,
  change: "Change",
  shownAs: "Shown as",
  clocks: {
    time: "Time",
    seconds: "Time with seconds",
    am_pm_korean: "Time with 오전 or 오후",
    date: "Date",
    weekday: "Weekday",
    weekday_korean: "Weekday in Korean",
  },
  figures: {
    "": "Auto",
    text: "As it is",
    thousands: "12,500",
    time: "Time",
    elapsed: "Time since",
    duration: "Duration",
    days: "Days",
  },
  addTerm: "Add or subtract",
  subtract: "Subtract it",
  /** @param {string} name */
  removeTerm: (name) => `Remove ${name}`,
  /** @param {number} count */
  sumOf: (count) => `Sum of ${count}`,
  asShare: "As a percentage",
  shareOf: "% of",
  decimals: "Decimals",
  unitOf: "Unit",
  units: { own: "Its own", typed: "Typed" },
  unit: "Unit's text",
  range: ["Empty at", "Full at"],
  stale: "Dashes if silent",
  staleHint: "An MQTT sensor that repeats one number seems silent, unless it has force_update. "
    + "Or give it expire_after, and choose Never here.",
  ages: { 0: "Never", 60: "1 min", 600: "10 min", 3600: "1 hour", 86400: "1 day" },
  /** @param {number} number */
  rule: (number) => `Threshold ${number}`,
  addRule: "Add threshold",
  removeRule: "Remove the threshold",
  when: "If it is",
  tests: {
    at_most: "At most",
    at_least: "At least",
    below: "Below",
    above: "Above",
    is: "Equal to",
    between: "Between",
  },
  ruleTroubles: {
    limit: "Give it a value.",
    effect: "Give it a color, or words to show instead.",
    empty: "No number is in this range.",
    hidden: "It never applies, since a threshold above it matches first.",
  },
  raiseRule: "Move it up",
  limit: "Value",
  ruleText: "Instead",
  statuses: {
    connecting: "Connecting…",
    offline: "The sign is offline",
    disconnected: "No connection to Home Assistant",
    not_loaded: "The sign is not loaded",
    not_found: "Choose a sign in this card's settings",
    unauthorized: "You have no permission for this",
  },
  options: {
    entity: "Sign",
    title: "Title",
    picture_only: "Picture only",
    relays: "Relay buttons",
    ask_first: "Ask before a relay's pulse",
  },
  durations: { 10: "Until read", 30: "30 s", 60: "1 min", 300: "5 min", 0: "Until ended" },
  colors: {
    red: "Red",
    green: "Green",
    yellow: "Yellow",
    blue: "Blue",
    magenta: "Magenta",
    cyan: "Cyan",
    white: "White",
  },
  places: {
    left: "Left",
    center: "Center",
    right: "Right",
    top: "Top",
    middle: "Middle",
    bottom: "Bottom",
  },
  effects: {
    auto: "Automatic",
    static: "Still",
    scroll_left: "Scroll left",
    scroll_right: "Scroll right",
    scroll_up: "Scroll up",
    scroll_down: "Scroll down",
    wipe_left: "Wipe left",
    wipe_right: "Wipe right",
    wipe_up: "Wipe up",
    wipe_down: "Wipe down",
    fade_in: "Fade in",
    blink: "Blink",
    bounce: "Bounce",
    random: "Random",
  },
};

/** @typedef {typeof ENGLISH} Words */

/** @param {string} language */
export const wordsIn = (language) => (language.split("-")[0] === "ko" ? KOREAN : ENGLISH);

/**
 * A value's word, or the value itself.
 * @param {Record<string, string>} table
 * @param {string | number} value
 */
export const wordFor = (table, value) =>
  Object.hasOwn(table, value) ? table[value] : String(value);
