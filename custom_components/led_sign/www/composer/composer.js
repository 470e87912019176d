// Writes a message, shows its draft on a display, and sends it. It knows no Home Assistant.

import { button, element, icon, labelledSelect, named } from "./dom.js";
import { Remarks } from "./remarks.js";
import { StyleBar } from "./style-bar.js";
import { TextBox } from "./text-box.js";

/** @import { Display } from "./display.js" */
/** @import { Choices, Command, Port, Style, Writing } from "./types.js" */
/** @import { Words } from "./words.js" */
/** @typedef {"text" | "alert" | "slide"} Kind */

const TYPING_PAUSE = 120; // milliseconds
/** The live picture follows a result by up to 0.3 s. Any sooner, the old one would flash up. */
const LIVE_DELAY = 400;
/** Our alerts replace each other, and never an automation's. */
const ALERT_ID = "card";
/** @type {(keyof Words["durations"])[]} */
const ALERT_SECONDS = [10, 30, 60, 300, 0];

export class Composer {
  /** @type {(writing: Writing) => void} */
  onWrite = () => {};
  #port;
  #display;
  #box;
  #bar;
  #remarks;
  #duration;
  #clear;
  /** @type {Record<Kind, HTMLButtonElement>} */
  #senders;
  /** @type {"editing" | "submitted"} */
  #phase = "editing";
  #sending = false;
  #asked = 0;
  #answered = 0;
  #draftTimer = 0;
  #liveTimer = 0;

  /**
   * @param {Words} words
   * @param {Port} port
   * @param {Display} display
   */
  constructor(words, port, display) {
    const onEdit = () => this.#edited();
    this.#port = port;
    this.#display = display;
    this.#remarks = new Remarks(words);
    this.#box = new TextBox(words, {
      onEdit,
      onSelect: () => this.#bar.mark(),
      onSubmit: () => this.#send("text"),
    });
    this.#duration = labelledSelect(
      words.duration,
      ALERT_SECONDS.map((seconds) => [String(seconds), words.durations[seconds]]),
    );
    this.#duration.select.addEventListener("change", () => this.#tell());
    this.#bar = new StyleBar(words, this.#box, this.#duration.label, onEdit);
    this.#senders = {
      text: button({ class: "primary" }, () => this.#send("text"), words.show),
      alert: button({}, () => this.#send("alert"), words.alert),
      slide: button({}, () => this.#send("slide"), words.addSlide),
    };
    const clear = () => {
      this.#box.clear();
      this.#box.focus();
    };
    this.#clear = button({ ...named(words.clear), class: "close" }, clear, icon("close"));
    this.#box.element.append(this.#clear);
    this.element = element(
      "div",
      { class: "composer" },
      this.#box.element,
      this.#bar.element,
      this.#remarks.element,
      element("div", { class: "actions" }, ...Object.values(this.#senders)),
    );
    this.#enable();
  }

  /**
   * Call it whenever the sign has changed: its brightness and its other sections are in a draft.
   * @param {Choices} choices
   * @param {Style} defaults
   * @param {string[]} kinds What the user may send.
   */
  offer(choices, defaults, kinds) {
    this.#bar.offer(choices, defaults);
    for (const [kind, sender] of Object.entries(this.#senders)) {
      sender.hidden = !kinds.includes(kind);
    }
    this.#duration.label.hidden = this.#senders.alert.hidden;
    this.element.hidden = Object.values(this.#senders).every((sender) => sender.hidden);
    this.#draw();
  }

  /**
   * Goes on where another composer was left. Call it before `offer`.
   * @param {Writing} writing
   */
  resume({ spans, style, alertSeconds }) {
    this.#box.spans = spans;
    this.#bar.style = { ...style };
    this.#duration.select.value = alertSeconds;
    this.#enable();
  }

  signIsBack() {
    this.#remarks.signIsBack();
  }

  #tell() {
    const alertSeconds = this.#duration.select.value;
    this.onWrite({ spans: this.#box.spans, style: { ...this.#bar.style }, alertSeconds });
  }

  get #message() {
    return { ...this.#bar.style, text: this.#box.spans };
  }

  #edited() {
    this.#phase = "editing";
    this.#tell();
    this.#bar.mark();
    this.#enable();
    this.#display.turnTo("draft");
    clearTimeout(this.#liveTimer);
    clearTimeout(this.#draftTimer);
    this.#draftTimer = setTimeout(() => this.#draw(), TYPING_PAUSE);
  }

  /** Not `disabled`, which would take the focus from the button that was just pressed. */
  #enable() {
    for (const sender of Object.values(this.#senders)) {
      sender.setAttribute("aria-disabled", String(this.#box.empty || this.#sending));
    }
    this.#clear.hidden = this.#box.empty;
  }

  async #draw() {
    const number = ++this.#asked;
    const blank = { svg: "", warnings: [] };
    const [answer] = await Promise.allSettled([
      this.#box.empty ? blank : this.#port.draft(this.#message),
    ]);
    if (number < this.#answered) return;
    this.#answered = number;
    this.#display.draft = answer.status === "fulfilled" ? answer.value.svg : "";
    if (this.#phase !== "editing") return; // the remarks are about what was sent
    if (answer.status === "fulfilled") this.#remarks.warn(answer.value.warnings);
    else this.#remarks.fail(answer.reason);
  }

  /**
   * @param {Kind} kind
   * @returns {Command}
   */
  #command(kind) {
    if (kind === "text") return this.#message;
    if (kind === "slide") return { slide: { ...this.#message, id: `card-${Date.now()}` } };
    const duration = Number(this.#duration.select.value);
    // With none, the sign gives it ten seconds, or a whole pass if that is longer.
    const timed = duration === ALERT_SECONDS[0] ? {} : { duration };
    return { alert: { ...this.#message, id: ALERT_ID, ...timed } };
  }

  /** @param {Kind} kind */
  async #send(kind) {
    if (this.#box.empty || this.#sending || this.#senders[kind].hidden) return;
    this.#phase = "submitted";
    this.#sending = true;
    this.#enable();
    try {
      const result = await this.#port.send(this.#command(kind));
      if (this.#phase === "submitted") {
        this.#remarks.report(result);
        this.#liveTimer = setTimeout(() => this.#display.turnTo("live"), LIVE_DELAY);
      }
    } catch (error) {
      this.#phase = "submitted"; // even if the user has typed on, no draft may hide this
      this.#remarks.fail(error);
    } finally {
      this.#sending = false;
      this.#enable();
    }
  }
}
