// Brightness, the screen, and the relays that the host names.

import { button, element, icon } from "./dom.js";

/** @import { Command, Sign } from "./types.js" */
/** @import { Words } from "./words.js" */

/** An arrow key changes a slider at each step. */
const KEY_PAUSE = 500; // milliseconds

export class Controls {
  #words;
  #slider;
  #percent = element("span", { class: "percent", "aria-hidden": "true" });
  #brightness;
  #screen;
  #row;
  /** @type {Map<number, HTMLButtonElement>} */
  #relays = new Map();
  #relayRow;
  #question = element("dialog", { class: "question" });
  #dragging = false;
  #showBrightness = () => {};

  /**
   * @param {Words} words
   * @param {{ relays: number[], asksFirst?: boolean }} options
   * @param {(command: Command, done?: string) => Promise<boolean>} send Tells whether it was taken.
   */
  constructor(words, { relays, asksFirst }, send) {
    this.#words = words;
    const range = { type: "range", min: "1", max: "100", "aria-label": words.brightness };
    const slider = (this.#slider = element("input", range));
    slider.addEventListener("input", () => {
      this.#dragging = true;
      this.#label(`${slider.value}%`);
    });
    // Each brightness is a write to the sign's flash, so only the value that stays is sent.
    let timer = 0;
    slider.addEventListener("change", () => {
      clearTimeout(timer);
      timer = setTimeout(async () => {
        const { value } = slider;
        const taken = await send({ brightness: Number(value) });
        if (slider.value !== value) return;
        this.#dragging = false;
        if (!taken) this.#showBrightness();
      }, KEY_PAUSE);
    });
    slider.addEventListener("blur", () => (this.#dragging = false));
    this.#brightness = element("div", { class: "brightness" }, icon("sun"), slider, this.#percent);

    const flip = () => send({ screen: this.#screen.ariaChecked === "true" ? "OFF" : "ON" });
    this.#screen = button({ role: "switch", class: "screen" }, flip, words.screen);

    for (const number of relays) {
      const pulse = () => send({ [`pulse_${number}`]: 1 }, words.done(relay.textContent ?? ""));
      const ask = () => this.#ask(relay, pulse);
      const relay = button({}, ({ detail: clicks }) => clicks < 2 && (asksFirst ? ask : pulse)());
      this.#relays.set(number, relay);
    }
    this.#row = element("div", { class: "power" }, this.#brightness, this.#screen);
    this.#relayRow = element("div", { class: "actions" }, ...this.#relays.values());
    const parts = [this.#row, this.#relayRow, this.#question];
    this.element = element("div", { class: "controls" }, ...parts);
  }

  /**
   * @param {Sign} sign
   * @param {boolean} online
   */
  update(sign, online) {
    this.#showBrightness = () => {
      this.#slider.value = String(sign.brightness ?? 100);
      const unknown = sign.auto_brightness === "ON" ? this.#words.automatic : "–";
      this.#label(sign.brightness === null ? unknown : `${sign.brightness}%`);
    };
    if (!this.#dragging) this.#showBrightness();
    this.#brightness.hidden = !sign.controls.includes("brightness");
    this.#screen.hidden = !sign.controls.includes("screen");
    this.#screen.ariaChecked = String(sign.screen !== "OFF"); // a sign is lit until told otherwise
    for (const [number, relay] of this.#relays) {
      const offered = sign.relays.find((one) => one.number === number);
      relay.hidden = !offered;
      relay.textContent = offered?.name ?? this.#words.pulse(number);
    }
    const relays = [...this.#relays.values()];
    for (const control of [this.#slider, this.#screen, ...relays]) control.disabled = !online;
    this.#row.hidden = this.#brightness.hidden && this.#screen.hidden;
    this.#relayRow.hidden = relays.every((relay) => relay.hidden);
    this.element.hidden = this.#row.hidden && this.#relayRow.hidden;
  }

  /**
   * @param {HTMLElement} relay
   * @param {() => void} pulse
   */
  #ask(relay, pulse) {
    const [words, dialog] = [this.#words, this.#question];
    const agree = (/** @type {MouseEvent} */ { detail: clicks }) => {
      if (clicks > 1 || !dialog.open) return; // the second click of the one that asked
      dialog.close();
      pulse();
    };
    const cancel = button({ autofocus: "" }, () => dialog.close(), words.cancel);
    dialog.replaceChildren(
      element("p", {}, words.reallyPulse(relay.textContent ?? "")),
      element("div", { class: "actions" }, cancel, button({ class: "primary" }, agree, words.yes)),
    );
    dialog.showModal();
  }

  /** @param {string} text */
  #label(text) {
    this.#percent.textContent = this.#slider.ariaValueText = text;
  }
}
