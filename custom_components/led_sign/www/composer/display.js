// The dots. They show the sign or the draft, and say which.

import { button, element, press } from "./dom.js";

/** @import { Words } from "./words.js" */

/** @type {Record<string, string>} */
const ESCAPES = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&quot;": '"', "&#x27;": "'" };

/**
 * With no parser of markup, which the console's content security policy forbids.
 * @param {string} svg
 */
function titleOf(svg) {
  const title = /<title>([^<]*)</.exec(svg)?.[1] ?? "";
  return title.replace(/&#?\w+;/g, (escape) => ESCAPES[escape] ?? escape);
}

/** @param {string} svg As an image, it runs no script and shares no style with the page. */
export const sourceOf = (svg) => `data:image/svg+xml,${encodeURIComponent(svg)}`;

export class Display {
  #words;
  #live = "";
  #draft = "";
  #drawn = "";
  #notice = "";
  /** @type {"live" | "draft"} */
  #wanted = "live";
  #image = element("img");
  #status = element("div", { class: "notice", role: "status" });
  #tabs;

  /** @param {Words} words */
  constructor(words) {
    this.#words = words;
    this.#tabs = {
      live: button({ class: "live" }, () => this.turnTo("live"), words.live),
      draft: button({ class: "draft" }, () => this.turnTo("draft"), words.draft),
    };
    this.element = element("div", { class: "display" }, this.#image, this.#status);
    this.tabs = element(
      "div",
      { class: "tabs", role: "group", "aria-label": words.picture },
      ...Object.values(this.#tabs),
    );
    this.#draw();
  }

  /** @param {string} svg */
  set live(svg) {
    this.#live = svg;
    this.#draw();
  }

  /** @param {string} svg Empty if there is none. */
  set draft(svg) {
    this.#draft = svg;
    this.#draw();
  }

  /**
   * Says why the dots are dark, or with "" that all is well.
   * @param {string} notice
   * @param {string} [detail]
   * @param {string} [technical] For whoever rests the pointer on it.
   */
  say(notice, detail = "", technical = "") {
    this.#status.title = technical;
    if (this.#status.textContent !== notice + detail) {
      this.#status.replaceChildren(element("b", {}, notice), element("small", {}, detail));
    }
    this.#notice = notice;
    this.#draw();
  }

  /** @param {"live" | "draft"} wanted */
  turnTo(wanted) {
    this.#wanted = wanted;
    this.#draw();
  }

  #draw() {
    const drafting = this.#wanted === "draft" && this.#draft !== "";
    const svg = drafting ? this.#draft : this.#live;
    // Setting the same picture again would restart its scroll.
    if (svg && svg !== this.#drawn) {
      this.#drawn = svg;
      this.#image.src = sourceOf(svg);
      this.#image.alt = titleOf(svg) || this.#words.dark;
    }
    this.#image.hidden = !svg;
    this.element.classList.toggle("drafting", drafting);
    this.element.classList.toggle("noticed", this.#notice !== "");
    this.tabs.classList.toggle("noticed", this.#notice !== "");
    this.#tabs.draft.hidden = this.#draft === "";
    press(this.#tabs.live, !drafting);
    press(this.#tabs.draft, drafting);
  }
}
