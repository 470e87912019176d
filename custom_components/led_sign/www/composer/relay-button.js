// A relay's button.

import { button, lock, write } from "./dom.js";
import { newPress, openPress, outcomeOf, pause } from "./press.js";

/** @import { Question } from "./question.js" */
/** @import { Remarks } from "./remarks.js" */
/** @import { Port, Press, Relay } from "./types.js" */
/** @import { Words } from "./words.js" */

const REST = 2000; // milliseconds from a press to the next, so that an impatient tap is none

export class RelayButton {
  #words;
  #port;
  #remarks;
  #name;
  /** @type {string[]} */
  #signs = [];
  #count = 0;
  #isSending = false;

  /**
   * @param {Words} words
   * @param {number} number
   * @param {{ port: Port, remarks: Remarks, question?: Question }} parts
   */
  constructor(words, number, { port, remarks, question }) {
    this.#words = words;
    this.#port = port;
    this.#remarks = remarks;
    this.#name = words.pulse(number);
    const press = () => this.#see(newPress(port, number), true);
    const ask = () => {
      const signs = words.list(this.#signs, this.#count);
      question?.ask(words.reallyPulse(this.#name, signs), words.yes, press);
    };
    this.element = button({ "data-acts": `relay ${number}` }, question ? ask : press);
    const open = openPress(port, number);
    if (open) this.#see(open, false);
  }

  /**
   * @param {Relay | undefined} relay
   * @param {string} signName
   */
  offer(relay, signName) {
    this.element.hidden = !relay;
    if (!relay) return;
    this.#name = relay.name ?? this.#words.pulse(relay.number);
    this.#signs = relay.on?.names ?? [signName];
    this.#count = relay.on?.count ?? 1;
    this.#label();
  }

  #label() {
    write(this.element, this.#isSending ? this.#words.sending(this.#name) : this.#name);
  }

  /**
   * @param {Press} press
   * @param {boolean} isNew
   */
  async #see(press, isNew) {
    const words = this.#words;
    const rested = pause(REST);
    this.#isSending = true;
    this.#label();
    this.#remarks.clear();
    lock(this.element, "pressed", true);
    try {
      const results = await outcomeOf(this.#port, press, { isNew, unknown: words.unconfirmed });
      this.#remarks.report(results, { done: words.done(this.#name) });
    } catch (error) {
      this.#remarks.fail(error);
    }
    this.#isSending = false;
    this.#label();
    await rested;
    lock(this.element, "pressed", false);
  }
}
