// A sign or a group: the card's panel, its values, and its members or its last frames.

import { LOOK_PATIENCE, NotFound } from "./api.js";
import { element, write } from "./composer/dom.js";
import { Panel } from "./composer/panel.js";
import { MembersPart } from "./members-part.js";
import { portTo } from "./port.js";
import { PresetsPart } from "./presets-part.js";
import { ValuesPart } from "./values-part.js";

/** @import { Api } from "./api.js" */
/** @import { Writing } from "./composer/types.js" */
/** @import { ConsoleWords } from "./console-words.js" */
/** @import { Row } from "./wall-page.js" */

/** @type {Map<string, Writing>} By target. Pages are made anew for another language. */
const writings = new Map();

/** @param {[at: number, direction: string, bytes: string]} frame */
function frameLine([at, direction, bytes]) {
  const time = new Date(1000 * at).toTimeString().slice(0, 8);
  return `${time} ${direction === "tx" ? "→" : "←"} ${bytes}`;
}

export class SignPage {
  #api;
  #target;
  #panel;
  #members;
  #values;
  #presets;
  #framesPart;
  #frames = element("pre", { id: "frames", tabindex: "0" });
  /** @type {{ stamp: string, sign?: { members?: Row[] } }} */
  #view = { stamp: "" };

  /**
   * @param {ConsoleWords} words
   * @param {Api} api
   * @param {string} target Such as `signs/gate`.
   * @param {() => void} lookNow
   */
  constructor(words, api, target, lookNow) {
    const own = { disconnected: words.unreachable, not_found: words.notFound };
    const panelWords = { ...words.panel, statuses: { ...words.panel.statuses, ...own } };
    this.#api = api;
    this.#target = target;
    const port = portTo(words, api, target, {
      stamp: () => this.#view.stamp,
      values: () => this.#values.offers(),
      nameOf: (id) => this.#view.sign?.members?.find((one) => one.id === id)?.name ?? id,
      lookNow,
    });
    this.#panel = new Panel(panelWords, { relays: [1, 2, 3, 4], asksFirst: true }, port);
    const writing = writings.get(target);
    if (writing) this.#panel.composer.resume(writing);
    this.#panel.composer.onWrite = (newer) => writings.set(target, newer);
    this.#members = new MembersPart(words);
    this.#values = new ValuesPart(words, port);
    const frames = element("details", {}, element("summary", {}, words.frames), this.#frames);
    frames.hidden = true;
    this.#framesPart = frames;
    this.#presets = new PresetsPart(words, port);
    const link = element("a", { class: "onward", href: `#/${target}/notices` }, words.clerk.open);
    const parts = [this.#presets, this.#panel, this.#members, this.#values].map((p) => p.element);
    this.element = element("section", { class: "sign" }, link, ...parts, frames);
  }

  async look() {
    try {
      const view = (this.#view = await this.#api.ask(this.#target, undefined, LOOK_PATIENCE));
      const { values, frames, members, controls } = view.sign;
      this.#values.show(values, controls.includes("text"));
      this.#panel.show(view);
      this.#presets.show(view.sign);
      if (members) this.#members.show(view.sign);
      this.#framesPart.hidden = !frames;
      write(this.#frames, frames?.reverse().map(frameLine).join("\n") ?? "");
    } catch (error) {
      this.#panel.show({ status: error instanceof NotFound ? "not_found" : "disconnected" });
    }
  }
}
