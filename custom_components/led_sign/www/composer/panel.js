// One sign: its dots, the composer, what is up, and its controls. It knows no Home Assistant.

import { Composer } from "./composer.js";
import { Controls } from "./controls.js";
import { Display } from "./display.js";
import { element } from "./dom.js";
import { Notices } from "./notices.js";
import { Remarks } from "./remarks.js";

/** @import { Command, Port, View } from "./types.js" */
/** @import { Words } from "./words.js" */

/**
 * @typedef {object} Options
 * @property {string} [title]
 * @property {boolean} [pictureOnly]
 * @property {number[]} relays Those that get a button.
 * @property {boolean} [asksFirst] Before a pulse.
 */

export class Panel {
  composer;
  #words;
  #config;
  #title = element("h2");
  #display;
  #notices;
  #controls;
  #panel;
  #remarks;
  #status = "";

  /**
   * @param {Words} words
   * @param {Options} config
   * @param {Port} port
   */
  constructor(words, config, port) {
    const remarks = (this.#remarks = new Remarks(words));
    /** @type {(command: Command, done?: string) => Promise<boolean>} */
    const send = async (command, done) => {
      remarks.clear();
      try {
        const queued = "brightness" in command ? words.rationed : undefined;
        remarks.report(await port.send(command), { done, queued });
        return true;
      } catch (error) {
        remarks.fail(error);
        return false;
      }
    };
    this.#words = words;
    this.#config = config;
    this.#display = new Display(words);
    this.composer = new Composer(words, port, this.#display);
    /** @type {(kind: "text" | "slide", name: string) => Promise<void>} */
    const open = async (kind, name) => {
      const message = await port.written(kind, name).catch((error) => remarks.fail(error));
      if (message) this.composer.open(message);
    };
    this.#notices = new Notices(words, { send, open, onEmpty: () => this.element.focus() });
    this.#controls = new Controls(words, config, send);
    const parts = [this.composer, this.#notices, this.#controls, remarks];
    this.#panel = element("div", { class: "panel" }, ...parts.map((part) => part.element));
    const header = element("header", {}, this.#title);
    const look = { class: "led-sign", tabindex: "-1" };
    this.element = element("div", look, header, this.#display.element);
    if (config.pictureOnly) {
      this.element.classList.add("picture-only");
      header.hidden = !config.title;
    } else {
      header.append(this.#display.tabs);
      this.element.append(this.#panel);
    }
    this.#title.textContent = config.title || words.card;
    this.#panel.hidden = true;
    this.show({ status: "connecting" });
  }

  /** @param {View} view */
  show({ status, sign }) {
    const words = this.#words;
    if (status !== "online") this.#display.say(words.statuses[status], sign?.failure);
    else this.#display.say(sign?.screen === "OFF" ? words.screenOff : "");
    if (status === "online" && this.#status !== "online") {
      this.composer.signIsBack();
      this.#remarks.signIsBack();
    }
    this.#status = status;
    if (status === "unauthorized") {
      this.#display.live = this.#display.draft = "";
      this.#panel.hidden = true;
    }
    // Through a reload or a lost connection the rest stays, so that the user can type on.
    if (!sign) return;
    this.#title.textContent = this.#config.title || sign.name;
    this.#display.live = sign.svg;
    this.composer.offer(sign);
    this.#notices.update(sign);
    this.#controls.update(sign, status === "online");
    const parts = [this.composer, this.#notices, this.#controls];
    this.#panel.hidden = parts.every((part) => part.element.hidden);
  }
}
