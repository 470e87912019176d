// One sign: its dots, the composer, what is up, and its controls. It knows no Home Assistant.

import { Composer } from "./composer.js";
import { Controls } from "./controls.js";
import { Display } from "./display.js";
import { element } from "./dom.js";
import { outageOf } from "./failures.js";
import { Notices } from "./notices.js";
import { Remarks, areTaken } from "./remarks.js";
import { keepSteady } from "./steady.js";
import { UndoList } from "./undo-list.js";

/** @import { Command, Notice, Port, View } from "./types.js" */
/** @import { Words } from "./words.js" */

/**
 * @typedef {object} Options
 * @property {string} [title]
 * @property {boolean} [pictureOnly]
 * @property {number[]} relays Those that get a button.
 * @property {boolean} asksFirst Before a pulse.
 */

export class Panel {
  composer;
  #words;
  #config;
  #title = element("h2");
  #display;
  #notices;
  #undo;
  #controls;
  #panel;
  #remarks;
  #wasWhole = false;

  /**
   * @param {Words} words
   * @param {Options} config
   * @param {Port} port
   */
  constructor(words, config, port) {
    const remarks = (this.#remarks = new Remarks(words));
    /** @type {Port["send"]} */
    const sendWithUndo = async (command, only) => {
      await this.#undo.keepWhatGoes(command, only);
      return port.send(command, only);
    };
    /** @type {(command: Command, only?: string[]) => Promise<boolean>} */
    const send = async (command, only) => {
      try {
        const results = await sendWithUndo(command, only);
        remarks.report(results);
        return areTaken(results);
      } catch (error) {
        remarks.fail(error);
        return false;
      }
    };
    const open = async (/** @type {Notice} */ notice) => {
      const asked = port.written(notice.kind, notice.name, notice.signs);
      const message = await asked.catch((error) => remarks.fail(error));
      if (message) this.composer.open(notice, message);
    };
    const onEmpty = () => this.element.focus({ preventScroll: true });
    this.#words = words;
    this.#config = config;
    this.#display = new Display(words);
    this.composer = new Composer(words, { ...port, send: sendWithUndo }, this.#display);
    this.#notices = new Notices(words, { send, open, onEmpty });
    this.#undo = new UndoList(words, port, { send, onEmpty });
    this.#controls = new Controls(words, config, port);
    // The lists come last, so that nothing moves when they grow or shrink.
    const parts = [this.#controls, this.composer, this.#notices, this.#undo, remarks];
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
      keepSteady(this.element);
    }
    this.#title.textContent = config.title || words.card;
    this.#panel.hidden = true;
    this.show({ status: "connecting" });
  }

  /** @param {View} view */
  show({ status, sign }) {
    const words = this.#words;
    if (status === "online") this.#display.say(sign?.screen === "OFF" ? words.screenOff : "");
    else this.#display.say(words.statuses[status], sign && outageOf(words, sign), sign?.failure);
    const isWhole = status === "online" && !sign?.away;
    if (isWhole && !this.#wasWhole) {
      for (const one of [this.composer.remarks, this.#controls.remarks, this.#remarks]) {
        one.signIsBack();
      }
    }
    this.#wasWhole = isWhole;
    this.#controls.online = status === "online";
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
    this.#undo.update(sign.notices);
    this.#controls.update(sign);
    const parts = [this.composer, this.#notices, this.#controls];
    this.#panel.hidden = parts.every((part) => part.element.hidden);
  }
}
