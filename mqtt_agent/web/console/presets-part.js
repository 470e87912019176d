// The presets, each as one button, with another that ends it.

import { KeyedList, button, element, lock, write } from "./composer/dom.js";
import { Question } from "./composer/question.js";
import { Remarks, areTaken } from "./composer/remarks.js";
import { keepSteady } from "./composer/steady.js";
import { UndoList } from "./composer/undo-list.js";

/** @import { Command, Notice, Port } from "./composer/types.js" */
/** @import { ConsoleWords } from "./console-words.js" */

/**
 * @typedef {object} Preset
 * @property {string} name
 * @property {string} label
 * @property {Command[]} places The commands that would end whatever it replaces.
 * @property {Command[]} ends Those of them whose message is its own.
 * @property {number} erases How many notices of a table would give way to its own list.
 */

export class PresetsPart {
  #words;
  #port;
  #remarks;
  #undo;
  #question;
  /** @type {KeyedList<Preset>} */
  #rows;

  /**
   * @param {ConsoleWords} words
   * @param {Port} port
   */
  constructor(words, port) {
    this.#words = words;
    this.#port = port;
    this.#remarks = new Remarks(words.panel);
    this.#undo = new UndoList(words.panel, port, {
      send: (command, only) => this.#send([], [command], only),
      onEmpty: () => this.element.focus({ preventScroll: true }),
    });
    this.#question = new Question(words.panel);
    const list = element("ul", { class: "presets" });
    this.#rows = new KeyedList(list, (name) => this.#row(name));
    const parts = [list, this.#undo.element, this.#remarks.element, this.#question.element];
    const look = { class: "led-sign", tabindex: "-1", hidden: "" };
    this.element = element("div", look, element("h2", {}, words.clerk.presets), ...parts);
    keepSteady(this.element);
  }

  /** @param {{ presets: Preset[], notices: Notice[] }} sign */
  show({ presets, notices }) {
    this.element.hidden = presets.length === 0;
    this.#rows.show(new Map(presets.map((one) => [one.name, one])));
    this.#undo.update(notices);
  }

  /**
   * @param {Command[]} places What is there can be brought back.
   * @param {Command[]} commands
   * @param {string[]} [only]
   */
  async #send(places, commands, only) {
    try {
      for (const place of places) await this.#undo.keepWhatGoes(place);
      const results = await Promise.all(commands.map((one) => this.#port.send(one, only)));
      this.#remarks.report(results.flat());
      return areTaken(results.flat());
    } catch (error) {
      this.#remarks.fail(error);
      return false;
    }
  }

  /** @param {string} name */
  #row(name) {
    /** @type {Preset} */
    let preset;
    /** @type {(act: string, send: () => Promise<unknown>) => HTMLButtonElement} */
    const acting = (act, send) => {
      const made = button({ "data-acts": `${act} ${name}` }, async () => {
        lock(made, "sending", true);
        await send();
        lock(made, "sending", false);
      });
      return made;
    };
    const apply = acting("apply", async () => {
      const send = () => this.#send(preset.places, [{ preset: name }]);
      const { reallyErase, erase } = this.#words.clerk;
      if (preset.erases === 0) await send();
      else this.#question.ask(reallyErase(preset.label, preset.erases), erase, send);
    });
    const end = acting("end", () => this.#send([], preset.ends));
    const show = (/** @type {Preset} */ newer) => {
      const { label, places, ends } = (preset = newer);
      write(apply, label);
      write(end, this.#words.clerk.end);
      end.ariaLabel = this.#words.panel.end(label);
      end.hidden = places.length === 0;
      apply.classList.toggle("primary", ends.length > 0);
      lock(end, "not up", ends.length === 0);
    };
    return { row: element("li", { class: "actions" }, apply, end), show };
  }
}
