// Has the host draw what is being written, and shows that with its warnings.

/** @import { Display } from "./display.js" */
/** @import { Remarks } from "./remarks.js" */
/** @import { Command, Draft, Port } from "./types.js" */

/**
 * @typedef {object} Wanted
 * @property {Command} [command] None if nothing is written.
 * @property {boolean} isComposing An input method has yet to finish a syllable.
 * @property {boolean} isLive Its values may change by themselves.
 */

const TYPING_PAUSE = 120; // milliseconds
/** The live picture follows a result by up to 0.3 s. Any sooner, the old one would flash up. */
const LIVE_DELAY = 400;
const REDRAW = 1000;
/** @type {Draft} */
const BLANK = { svg: "", warnings: [] };

export class Drafter {
  /** Else it has been submitted, and the remarks are about that. */
  isEditing = true;
  #port;
  #display;
  #remarks;
  #wanted;
  #asked = 0;
  #answered = 0;
  #warned = "";
  #draftTimer = 0;
  #liveTimer = 0;

  /**
   * @param {Port} port
   * @param {Display} display
   * @param {Remarks} remarks
   * @param {() => Wanted} wanted
   */
  constructor(port, display, remarks, wanted) {
    this.#port = port;
    this.#display = display;
    this.#remarks = remarks;
    this.#wanted = wanted;
  }

  edited() {
    this.isEditing = true;
    this.#display.turnTo("draft");
    clearTimeout(this.#liveTimer);
    this.#drawIn(TYPING_PAUSE);
  }

  submitted() {
    this.isEditing = false;
  }

  turnLiveSoon() {
    this.#liveTimer = setTimeout(() => this.#display.turnTo("live"), LIVE_DELAY);
  }

  async draw() {
    const number = ++this.#asked;
    const { command, isComposing, isLive } = this.#wanted();
    const [answer] = await Promise.allSettled([command ? this.#port.draft(command) : BLANK]);
    if (number < this.#answered) return;
    this.#answered = number;
    const warned = String(answer.status === "fulfilled" ? answer.value.warnings : answer.reason);
    // On its way to 주차, an input method passes syllables that no sign has.
    if (isComposing && warned && warned !== this.#warned) return;
    this.#warned = warned;
    this.#display.draft = answer.status === "fulfilled" ? answer.value.svg : "";
    if (!this.isEditing) return;
    if (answer.status === "fulfilled") this.#remarks.warn(answer.value);
    else this.#remarks.refuse(answer.reason);
    if (command && isLive && number === this.#asked) this.#drawIn(REDRAW);
  }

  /** @param {number} delay */
  #drawIn(delay) {
    clearTimeout(this.#draftTimer);
    this.#draftTimer = setTimeout(() => this.draw(), delay);
  }
}
