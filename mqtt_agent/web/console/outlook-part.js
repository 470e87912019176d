// What the sign will show on a day and at an hour that the clerk picks.

import { Display } from "./composer/display.js";
import { button, element, inputField, write } from "./composer/dom.js";

/** @import { ConsoleWords } from "./console-words.js" */

/**
 * @typedef {object} Outlook
 * @property {string} at In the sign's own time, which need not be this device's.
 * @property {number} share Of its week.
 * @property {string[]} days Of that week.
 * @property {boolean} is_dark By the sign's schedule.
 * @property {string} svg
 * @property {string} showing
 */

export class OutlookPart {
  /** The head of the rows' strips. */
  week = element("div", { class: "week" });
  #words;
  #display;
  #showing = element("p", { class: "showing", role: "status" });
  #boxes;
  #isNow = true;

  /**
   * @param {ConsoleWords} words
   * @param {() => void} onChange
   */
  constructor(words, onChange) {
    const { clerk } = (this.#words = words);
    const turn = (/** @type {boolean} */ toNow) => {
      this.#isNow = toNow;
      onChange();
    };
    const fields = [
      inputField(clerk.day, "", () => turn(false), { type: "date" }),
      inputField(clerk.hour, "", () => turn(false), { type: "time" }),
    ];
    this.#boxes = fields.map((one) => /** @type {HTMLInputElement} */ (one.control));
    this.#display = new Display(words.panel);
    const now = button({ class: "link" }, () => turn(true), clerk.now);
    const when = element("div", { class: "fields" }, ...fields, now);
    const parts = [element("h2", {}, clerk.outlook), when, this.#display.element, this.#showing];
    this.element = element("div", { class: "led-sign outlook" }, ...parts);
  }

  /** Empty for now. */
  get at() {
    const [day, hour] = this.#boxes.map((box) => box.value);
    return this.#isNow || !day ? "" : `${day}T${hour || "00:00"}`;
  }

  /** @param {Outlook} outlook */
  show({ at, days, is_dark: isDark, svg, showing }) {
    const { panel } = this.#words;
    if (this.#isNow && !this.#boxes.some((box) => box.matches(":focus"))) {
      at.split("T").forEach((part, index) => (this.#boxes[index].value = part));
    }
    this.#display.live = svg;
    this.#display.say(isDark ? panel.screenOff : "");
    write(this.#showing, isDark ? "" : showing || panel.dark);
    const look = /** @type {const} */ ({ weekday: "short", timeZone: "UTC" });
    const weekdays = new Intl.DateTimeFormat(document.documentElement.lang, look);
    const names = days.map((day) => `${weekdays.format(new Date(day))} ${Number(day.slice(-2))}`);
    if (names.join("") === this.week.textContent) return;
    this.week.replaceChildren(...names.map((name) => element("small", {}, name)));
  }
}
