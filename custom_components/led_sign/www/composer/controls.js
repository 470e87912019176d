// Brightness, the screen, and the relays that the host names.

import { button, element, icon, lock, write } from "./dom.js";
import { Question } from "./question.js";
import { RelayButton } from "./relay-button.js";
import { Remarks, areTaken } from "./remarks.js";
import { Setting } from "./setting.js";

/** @import { Command, Port, Sign } from "./types.js" */
/** @import { Words } from "./words.js" */

/** An arrow key changes a slider at each step. */
const KEY_PAUSE = 500; // milliseconds

export class Controls {
  remarks;
  #words;
  #port;
  /** @type {Sign | undefined} */
  #sign;
  #slider;
  /** @type {"resting" | "held" | "about to be sent"} */
  #sliding = "resting";
  #percent = element("span", { class: "percent", "aria-hidden": "true" });
  #dimmer;
  /** @type {Setting<number>} */
  #brightness = new Setting((brightness) => this.#send({ brightness }), () => this.#draw());
  /** @type {Setting<"ON" | "OFF">} */
  #screen = new Setting((screen) => this.#send({ screen }), () => this.#draw());
  #switch;
  #row;
  #relays;
  #relayRow;

  /**
   * @param {Words} words
   * @param {{ relays: number[], asksFirst: boolean }} options
   * @param {Port} port
   */
  constructor(words, { relays, asksFirst }, port) {
    this.#words = words;
    this.#port = port;
    this.remarks = new Remarks(words);
    const range = { type: "range", min: "1", max: "100", "aria-label": words.brightness };
    this.#slider = element("input", range);
    this.#followSlider();
    const dimmer = [icon("sun"), this.#slider, this.#percent];
    this.#dimmer = element("div", { class: "brightness" }, ...dimmer);
    const flip = () => this.#screen.choose(this.#isLit ? "OFF" : "ON");
    this.#switch = button({ role: "switch", class: "screen", "data-acts": "screen" }, flip);

    const question = new Question(words);
    const parts = { port, remarks: this.remarks, question: asksFirst ? question : undefined };
    this.#relays = new Map(relays.map((number) => [number, new RelayButton(words, number, parts)]));
    const buttons = [...this.#relays.values()].map((relay) => relay.element);
    this.#row = element("div", { class: "power" }, this.#dimmer, this.#switch);
    this.#relayRow = element("div", { class: "actions" }, ...buttons);
    const rows = [this.#row, this.#relayRow, this.remarks.element, question.element];
    this.element = element("div", { class: "controls" }, ...rows);
  }

  /** @param {Sign} sign */
  update(sign) {
    this.#sign = sign;
    this.#brightness.report(sign.brightness);
    this.#screen.report(sign.screen);
    this.#dimmer.hidden = !sign.controls.includes("brightness");
    this.#switch.hidden = !sign.controls.includes("screen");
    for (const [number, relay] of this.#relays) {
      relay.offer(sign.relays.find((one) => one.number === number), sign.name);
    }
    this.#row.hidden = this.#dimmer.hidden && this.#switch.hidden;
    this.#relayRow.hidden = [...this.#relays.values()].every((relay) => relay.element.hidden);
    this.element.hidden = this.#row.hidden && this.#relayRow.hidden;
  }

  /** @param {boolean} online */
  set online(online) {
    this.#slider.disabled = !online;
    lock(this.#switch, "offline", !online);
    for (const relay of this.#relays.values()) lock(relay.element, "offline", !online);
  }

  /** @param {string} key */
  #differs(key) {
    return Boolean(this.#sign?.differs?.includes(key));
  }

  /** A sign is lit until told otherwise. Where a group's signs differ, a tap lights them all. */
  get #isLit() {
    return this.#screen.value ? this.#screen.value === "ON" : !this.#differs("screen");
  }

  #draw() {
    const [words, brightness] = [this.#words, this.#brightness.value];
    const isMixed = !this.#screen.value && this.#differs("screen");
    write(this.#switch, isMixed ? `${words.screen}: ${words.differs}` : words.screen);
    this.#switch.ariaChecked = String(this.#isLit);
    if (this.#sliding !== "resting") return;
    this.#slider.value = String(brightness ?? 100);
    if (brightness !== null) this.#label(`${brightness}%`);
    else if (this.#differs("brightness")) this.#label(words.differs);
    else this.#label(this.#sign?.auto_brightness === "ON" ? words.automatic : "–");
  }

  /** Each brightness is a write to the sign's flash, so only the value that stays is sent. */
  #followSlider() {
    const slider = this.#slider;
    let timer = 0;
    slider.addEventListener("input", () => {
      clearTimeout(timer);
      this.#sliding = "held";
      this.#label(`${slider.value}%`);
    });
    // A drag that ends where it began has no `change`.
    for (const name of ["change", "pointerup", "pointercancel", "blur"]) {
      slider.addEventListener(name, () => {
        if (name !== "change" && this.#sliding !== "held") return;
        clearTimeout(timer);
        this.#sliding = "about to be sent";
        timer = setTimeout(() => {
          const value = Number(slider.value);
          this.#sliding = "resting";
          if (value === this.#brightness.value) this.#draw();
          else this.#brightness.choose(value);
        }, KEY_PAUSE);
      });
    }
  }

  /** @param {Command} command */
  async #send(command) {
    try {
      const results = await this.#port.send(command);
      const queued = "brightness" in command ? this.#words.rationed : undefined;
      this.remarks.report(results, { queued });
      return areTaken(results);
    } catch (error) {
      this.remarks.fail(error);
      return false;
    }
  }

  /** @param {string} text */
  #label(text) {
    write(this.#percent, (this.#slider.ariaValueText = text));
  }
}
