// Writes a message, shows its draft on a display, and sends it. It knows no Home Assistant.

import { opened } from "./board.js";
import { BoardEditor } from "./board-editor.js";
import { button, element, labelledSelect, press, toolbar } from "./dom.js";
import { Remarks } from "./remarks.js";
import { TextEditor } from "./text-editor.js";
import { asYaml } from "./yaml.js";

/** @import { Display } from "./display.js" */
/** @import { Command, Draft, Port, Sign, Writing } from "./types.js" */
/** @import { Words } from "./words.js" */
/** @typedef {"text" | "alert" | "slide"} Kind */

const TYPING_PAUSE = 120; // milliseconds
/** The live picture follows a result by up to 0.3 s. Any sooner, the old one would flash up. */
const LIVE_DELAY = 400;
/** A board's draft is drawn again this often, since its values change by themselves. */
const REDRAW = 1000;
/** Our alerts replace each other, and never an automation's. */
const ALERT_ID = "card";
/** @type {(keyof Words["durations"])[]} */
const ALERT_SECONDS = [10, 30, 60, 300, 0];
/** @type {Draft} */
const BLANK = { svg: "", warnings: [] };

/** @type {(keys: Command, ...names: string[]) => Command} */
const without = (keys, ...names) =>
  Object.fromEntries(Object.entries(keys).filter(([name]) => !names.includes(name)));

export class Composer {
  /** @type {(writing: Writing) => void} */
  onWrite = () => {};
  #words;
  #port;
  #display;
  #editors;
  #modes;
  /** @type {Writing["mode"]} */
  #mode = "text";
  /** It stays until the next edit, so that a double click adds one slide. */
  #slideId = "";
  #remarks;
  #duration;
  #wake = element("input", { type: "checkbox", checked: "" });
  #wakeLabel;
  #copier;
  #yaml;
  /** @type {Record<Kind, HTMLButtonElement>} */
  #senders;
  /** @type {"editing" | "submitted"} */
  #phase = "editing";
  #sending = false;
  #asked = 0;
  #answered = 0;
  #warned = "";
  #draftTimer = 0;
  #liveTimer = 0;

  /**
   * @param {Words} words
   * @param {Port} port
   * @param {Display} display
   */
  constructor(words, port, display) {
    const onEdit = () => this.#edited();
    this.#words = words;
    this.#port = port;
    this.#display = display;
    this.#remarks = new Remarks(words);
    this.#editors = {
      text: new TextEditor(words, { onEdit, onSubmit: () => this.#send("text") }),
      board: new BoardEditor(words, () => port.values(), onEdit),
    };
    this.#modes = {
      text: button({}, () => this.#turnTo("text"), words.text),
      board: button({}, () => this.#turnTo("board"), words.board),
    };
    this.#duration = labelledSelect(
      words.duration,
      ALERT_SECONDS.map((seconds) => [String(seconds), words.durations[seconds]]),
    );
    this.#duration.select.addEventListener("change", () => this.#tell());
    this.#wakeLabel = element("label", { class: "wake" }, this.#wake, words.wake);
    this.#copier = button({ class: "link" }, () => this.#copy(), words.copy);
    this.#yaml = element("textarea", { class: "yaml", readonly: "", "aria-label": "YAML" });
    /** @type {(kind: Kind) => HTMLButtonElement} */
    const sender = (kind) => button({ title: words.meanings[kind] }, () => this.#send(kind));
    this.#senders = { text: sender("text"), alert: sender("alert"), slide: sender("slide") };
    this.#senders.text.classList.add("primary");
    const modes = toolbar(words.modes, "modes", Object.values(this.#modes));
    this.element = element(
      "div",
      { class: "composer" },
      element("div", { class: "composer-head" }, modes, this.#copier),
      this.#yaml,
      this.#editors.text.element,
      this.#editors.board.element,
      this.#wakeLabel,
      element("div", { class: "actions" }, ...Object.values(this.#senders)),
      this.#remarks.element, // below the buttons, so that no warning moves them
    );
    // A letter is never one of the page's shortcuts.
    this.element.addEventListener("keydown", (event) => {
      if (event.key.length === 1 && !event.ctrlKey && !event.metaKey) event.stopPropagation();
    });
    this.#wakeLabel.hidden = true;
    this.#mark();
  }

  /**
   * Call it whenever the sign has changed: its brightness and its other sections are in a draft.
   * @param {Pick<Sign, "choices" | "defaults" | "controls" | "screen">} sign
   */
  offer({ choices, defaults, controls, screen }) {
    this.#editors.text.offer(choices, defaults);
    this.#editors.board.offer(choices);
    for (const [kind, sender] of Object.entries(this.#senders)) {
      sender.hidden = !controls.includes(kind);
    }
    this.#duration.label.hidden = this.#senders.alert.hidden;
    const mayWake = controls.includes("alert") && controls.includes("screen");
    this.#wakeLabel.hidden = !mayWake || screen !== "OFF";
    this.element.hidden = Object.values(this.#senders).every((sender) => sender.hidden);
    this.#draw();
  }

  /**
   * Goes on where another composer was left. Call it before `offer`.
   * @param {Writing} writing
   */
  resume({ mode, spans, style, board, kept, alertSeconds }) {
    this.#editors.text.open(spans, style, kept);
    this.#editors.board.open(board);
    this.#mode = mode;
    this.#duration.select.value = alertSeconds;
    this.#mark();
  }

  /** @param {Command} message One that is on the sign, to be changed. */
  open(message) {
    const { spans, rows, style, kept } = opened(message);
    if (rows && (kept.section || kept.area)) { // rows would take the whole screen
      this.#phase = "submitted";
      return this.#remarks.fail(this.#words.cannotOpen);
    }
    if (rows) this.#editors.board.open({ rows, style, kept });
    else this.#editors.text.open(spans ?? [], style, kept);
    this.#mode = rows ? "board" : "text";
    this.#edited();
    this.#modes[this.#mode].focus();
  }

  signIsBack() {
    this.#remarks.signIsBack();
  }

  get #editor() {
    return this.#editors[this.#mode];
  }

  /** @param {Writing["mode"]} mode */
  #turnTo(mode) {
    if (mode === this.#mode) return;
    this.#mode = mode;
    this.#edited();
  }

  #tell() {
    const { text: { spans, style, kept }, board: { board } } = this.#editors;
    const alertSeconds = this.#duration.select.value;
    this.onWrite({ mode: this.#mode, spans, style, board, kept, alertSeconds });
  }

  #edited() {
    this.#phase = "editing";
    this.#slideId = "";
    this.#tell();
    this.#mark();
    this.#display.turnTo("draft");
    clearTimeout(this.#liveTimer);
    this.#drawIn(TYPING_PAUSE);
  }

  #mark() {
    const words = this.#words;
    for (const mode of /** @type {const} */ (["text", "board"])) {
      press(this.#modes[mode], mode === this.#mode);
      this.#editors[mode].element.hidden = mode !== this.#mode;
    }
    const { spare } = this.#editor;
    if (!spare.contains(this.#duration.label)) spare.append(this.#duration.label);
    this.#yaml.hidden = true;
    this.#copier.hidden = this.#mode === "text" || this.#editor.empty;
    const slide = "id" in this.#editor.kept ? words.updateSlide : words.addSlide;
    const names = { text: words.show, alert: words.alert, slide };
    for (const kind of /** @type {Kind[]} */ (Object.keys(names))) {
      const sender = this.#senders[kind];
      if (sender.textContent !== names[kind]) sender.textContent = names[kind];
      // Not `disabled`, which would take the focus from the button that was just pressed.
      sender.setAttribute("aria-disabled", String(this.#editor.empty || this.#sending));
    }
  }

  /** @param {number} delay */
  #drawIn(delay) {
    clearTimeout(this.#draftTimer);
    this.#draftTimer = setTimeout(() => this.#draw(), delay);
  }

  async #draw() {
    const number = ++this.#asked;
    const isOpen = this.#mode === "text" && this.#editors.text.composing;
    const [answer] = await Promise.allSettled([
      this.#editor.empty ? BLANK : this.#port.draft(this.#command("text")),
    ]);
    if (number < this.#answered) return;
    this.#answered = number;
    const warned = String(answer.status === "fulfilled" ? answer.value.warnings : answer.reason);
    // On its way to 주차, an input method passes syllables that no sign has.
    if (isOpen && warned && warned !== this.#warned) return;
    this.#warned = warned;
    this.#display.draft = answer.status === "fulfilled" ? answer.value.svg : "";
    if (this.#phase !== "editing") return; // the remarks are about what was sent
    if (answer.status === "fulfilled") this.#remarks.warn(answer.value);
    else this.#remarks.fail(answer.reason);
    const isLive = this.#mode === "board" && !this.#editor.empty && this.element.isConnected;
    if (isLive && number === this.#asked) this.#drawIn(REDRAW);
  }

  /**
   * @param {Kind} kind
   * @returns {Command}
   */
  #command(kind) {
    const place = this.#mode === "board" || kind === "alert" ? ["section", "area"] : [];
    const keys = { ...without(this.#editor.kept, ...place), ...this.#editor.message };
    if (kind === "text") return without(keys, "id", "duration");
    this.#slideId ||= `card-${Date.now()}`;
    if (kind === "slide") return { slide: { id: this.#slideId, ...keys } };
    const duration = Number(this.#duration.select.value);
    // With none, the sign gives it ten seconds, or a whole pass if that is longer.
    const timed = duration === ALERT_SECONDS[0] ? {} : { duration };
    const wakes = !this.#wakeLabel.hidden && this.#wake.checked ? { wake: true } : {};
    return { alert: { ...without(keys, "duration", "repeat"), id: ALERT_ID, ...timed, ...wakes } };
  }

  /** Says what is missing, if anything is. */
  #isUnfinished() {
    if (this.#mode === "text" || !this.#editors.board.unfinished) return false;
    this.#phase = "submitted";
    this.#remarks.fail(this.#words.unfinished);
    return true;
  }

  async #copy() {
    if (this.#isUnfinished()) return;
    this.#yaml.value = asYaml(this.#port.example(this.#command("text")));
    this.#yaml.hidden = false;
    this.#yaml.focus();
    this.#yaml.select();
    // A page that came over plain HTTP has no clipboard. Its user copies what is selected.
    await navigator.clipboard?.writeText(this.#yaml.value).catch(() => {});
  }

  /** @param {Kind} kind */
  async #send(kind) {
    if (this.#editor.empty || this.#sending || this.#senders[kind].hidden) return;
    if (this.#isUnfinished()) return;
    this.#phase = "submitted";
    this.#sending = true;
    this.#mark();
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
      this.#mark();
    }
  }
}
