// A setting of the sign, as its control shows it: what the user last chose, until the sign says.

import { pause } from "./press.js";

/** The sign's view follows a result by up to a second. Any sooner, the old value would flash up. */
const VIEW_DELAY = 1500; // milliseconds

/** @template Value */
export class Setting {
  /** @type {Value | null} */
  #reported = null;
  /** @type {{ value: Value, stage: "waiting" | "taken" } | undefined} */
  #chosen;
  /** @type {Promise<unknown>} One at a time, so that the last choice arrives last. */
  #queue = Promise.resolve();
  #send;
  #draw;

  /**
   * @param {(value: Value) => Promise<boolean>} send Tells whether it was taken.
   * @param {() => void} draw
   */
  constructor(send, draw) {
    this.#send = send;
    this.#draw = draw;
  }

  get value() {
    return this.#chosen ? this.#chosen.value : this.#reported;
  }

  /** @param {Value | null} value */
  report(value) {
    if (this.#chosen?.stage === "taken" && value === this.#chosen.value) this.#chosen = undefined;
    this.#reported = value;
    this.#draw();
  }

  /** @param {Value} value */
  async choose(value) {
    /** @type {{ value: Value, stage: "waiting" | "taken" }} */
    const chosen = { value, stage: "waiting" };
    this.#chosen = chosen;
    this.#draw();
    this.#queue = this.#queue.then(() => this.#chosen === chosen && this.#send(value));
    if (await this.#queue) {
      chosen.stage = "taken";
      await pause(VIEW_DELAY);
    }
    if (this.#chosen === chosen) this.#chosen = undefined;
    this.#draw();
  }
}
