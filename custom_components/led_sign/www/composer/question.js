// The question before something that cannot be taken back.

import { button, element } from "./dom.js";
import { jolt } from "./steady.js";

/** @import { Words } from "./words.js" */

const LEAVING = ["popstate", "hashchange", "pagehide"];

export class Question {
  element = element("dialog", { class: "question" });
  #words;

  /** @param {Words} words */
  constructor(words) {
    this.#words = words;
  }

  /**
   * @param {string} text
   * @param {string} yes The words of its button.
   * @param {() => void} onYes
   */
  ask(text, yes, onYes) {
    const [words, dialog] = [this.#words, this.element];
    const asking = new AbortController();
    const close = () => {
      asking.abort();
      dialog.close();
      jolt(dialog); // a second tap must not reach what was behind it
    };
    const agree = () => {
      close();
      onYes();
    };
    dialog.ariaLabel = text;
    dialog.replaceChildren(
      element("p", {}, text),
      element(
        "div",
        { class: "actions" },
        button({ autofocus: "", "data-acts": "no" }, close, words.cancel),
        button({ class: "primary", "data-acts": "yes" }, agree, yes),
      ),
    );
    dialog.addEventListener("cancel", close, asking);
    for (const name of LEAVING) addEventListener(name, close, asking);
    dialog.showModal();
  }
}
