// Writes a message, shows its draft on a display, and sends it. It knows no Home Assistant.

import { opened } from "./board.js";
import { BoardEditor } from "./board-editor.js";
import { button, element, icon, labelledSelect, lock, press, toolbar, write } from "./dom.js";
import { Drafter } from "./drafter.js";
import { DuringEditor } from "./during-editor.js";
import { History, onUndoKeys } from "./history.js";
import { wordsOf } from "./notices.js";
import { Remarks, areTaken } from "./remarks.js";
import { bringIntoView } from "./steady.js";
import { TextEditor } from "./text-editor.js";
import { asYaml } from "./yaml.js";

/** @import { Display } from "./display.js" */
/** @import { Command, During, Edit, Notice, Port, Sign, Writing } from "./types.js" */
/** @import { Words } from "./words.js" */
/** @typedef {"text" | "alert" | "slide"} Kind */

/** Our alerts replace their like, and never an automation's. A timed one covers a lasting one. */
const ALERTS = { lasting: { id: "card" }, timed: { id: "card-timed", priority: 1 } };
/** @type {(keyof Words["durations"])[]} */
const ALERT_SECONDS = [10, 30, 60, 300, 0];

/** @type {(keys: Command, ...names: string[]) => Command} */
const without = (keys, ...names) =>
  Object.fromEntries(Object.entries(keys).filter(([name]) => !names.includes(name)));

export class Composer {
  /** @type {(writing: Writing) => void} */
  onWrite = () => {};
  remarks;
  #words;
  #port;
  #drafter;
  #editors;
  #modes;
  /** @type {Writing["mode"]} */
  #mode = "text";
  /** @type {Writing["changing"]} */
  #changing;
  #history;
  /** It stays until the next edit, so that a double click adds one slide. */
  #slideId = "";
  /** @type {string[]} */
  #controls = [];
  #duration;
  #windows;
  #wake = element("input", { type: "checkbox", checked: "" });
  #wakeLabel;
  #copier;
  #undoer;
  #banner;
  #changed = element("span", { class: "words" });
  #yaml = element("textarea", { class: "yaml", readonly: "", "aria-label": "YAML" });
  /** @type {Record<Kind, HTMLButtonElement>} */
  #senders;
  #sending = false;

  /**
   * @param {Words} words
   * @param {Port} port
   * @param {Display} display
   */
  constructor(words, port, display) {
    this.#words = words;
    this.#port = port;
    this.remarks = new Remarks(words);
    this.#drafter = new Drafter(port, display, this.remarks, () => ({
      command: this.#editor.empty ? undefined : this.#command("text"),
      isComposing: this.#mode === "text" && this.#editors.text.composing,
      isLive: this.#mode === "board" && this.element.isConnected,
    }));
    const onEdit = (/** @type {Edit} */ how) => this.#edited(how);
    const onSelect = () => this.#history.amend(this.#writing);
    const onSubmit = () => this.#send(this.#usualKind);
    this.#editors = {
      text: new TextEditor(words, { onEdit, onSelect, onSubmit }),
      board: new BoardEditor(words, () => port.values(), { onEdit, onSelect }),
    };
    this.#modes = {
      text: button({}, () => this.#turnTo("text"), words.text),
      board: button({}, () => this.#turnTo("board"), words.board),
    };
    this.#duration = labelledSelect(
      words.duration,
      ALERT_SECONDS.map((seconds) => [String(seconds), words.durations[seconds]]),
    );
    this.#duration.select.addEventListener("change", () => this.onWrite(this.#writing));
    this.#windows = new DuringEditor(words, () => this.#edited("typed"));
    this.#wakeLabel = element("label", { class: "wake", hidden: "" }, this.#wake, words.wake);
    this.#copier = button({ class: "link" }, () => this.#copy(), words.copy);
    this.#undoer = button({ class: "link" }, () => this.#go("undo"), icon("undo"), words.undo);
    const cancel = button({ class: "link" }, () => this.#cancel(), words.cancel);
    this.#banner = element("div", { class: "changing" }, this.#changed, cancel);
    /** @type {(kind: Kind) => HTMLButtonElement} */
    const sender = (kind) =>
      button({ title: words.meanings[kind], "data-acts": `send ${kind}` }, () => this.#send(kind));
    this.#senders = { text: sender("text"), alert: sender("alert"), slide: sender("slide") };
    this.element = this.#build();
    this.#history = new History(this.#writing);
    this.#mark();
  }

  #build() {
    const modes = toolbar(this.#words.modes, "modes", Object.values(this.#modes));
    const made = element(
      "div",
      { class: "composer" },
      element("div", { class: "composer-head" }, modes, this.#copier, this.#undoer),
      this.#banner,
      this.#yaml,
      this.#editors.text.element,
      this.#editors.board.element,
      this.#windows.element,
      this.#wakeLabel,
      element("div", { class: "actions" }, ...Object.values(this.#senders)),
      this.remarks.element, // below the buttons, so that no warning moves them
    );
    onUndoKeys(made, (way) => this.#go(way));
    // A letter is never one of the page's shortcuts.
    made.addEventListener("keydown", (event) => {
      if (event.key.length === 1 && !event.ctrlKey && !event.metaKey) event.stopPropagation();
    });
    return made;
  }

  /**
   * Call it whenever the sign has changed: its brightness and its other sections are in a draft.
   * @param {Pick<Sign, "choices" | "defaults" | "controls" | "screen" | "differs">} sign
   */
  offer({ choices, defaults, controls, screen, differs }) {
    this.#editors.text.offer(choices, defaults);
    this.#editors.board.offer(choices);
    this.#controls = controls;
    const mayWake = controls.includes("alert") && controls.includes("screen");
    this.#wakeLabel.hidden = !mayWake || !(screen === "OFF" || differs?.includes("screen"));
    this.element.hidden = !Object.keys(this.#senders).some((kind) => controls.includes(kind));
    this.#markSenders();
    this.#drafter.draw();
  }

  /**
   * Goes on where another composer was left. Call it before `offer`.
   * @param {Writing} writing
   */
  resume(writing) {
    this.#duration.select.value = writing.alertSeconds;
    this.#writing = writing;
    this.#history = new History(writing);
    this.#mark();
  }

  /**
   * @param {Notice} notice One that is on the sign, to be changed.
   * @param {Command} message
   */
  open(notice, message) {
    const { spans = [], rows, style, kept } = opened(message);
    // Rows would take the whole screen.
    if (rows && (kept.section || kept.area)) return this.#fail(this.#words.cannotOpen);
    const before = this.#changing?.before ?? this.#writing;
    const own = rows ? { board: { rows, style } } : { spans, style, selection: [0, 0] };
    const changing = { notice, kept: without(kept, "during"), before };
    const during = /** @type {During | undefined} */ (kept.during);
    this.#writing = { ...before, ...own, mode: rows ? "board" : "text", during, changing };
    this.#edited("changed");
    this.#modes[this.#mode].focus({ preventScroll: true });
    bringIntoView(this.#banner);
  }

  get #editor() {
    return this.#editors[this.#mode];
  }

  /** @returns {Kind} Only a slide has dates and hours. */
  get #usualKind() {
    return this.#changing?.notice.kind === "slide" || this.#windows.during ? "slide" : "text";
  }

  /** @returns {Writing} */
  get #writing() {
    const { text: { spans, style, selection }, board: { board } } = this.#editors;
    const own = { mode: this.#mode, changing: this.#changing, during: this.#windows.during };
    return { ...own, spans, style, selection, board, alertSeconds: this.#duration.select.value };
  }

  set #writing({ mode, spans, style, selection, board, during, changing }) {
    this.#mode = mode;
    this.#changing = changing;
    this.#editors.text.open(spans, style, selection);
    this.#editors.board.open(board);
    this.#windows.open(during);
  }

  /** @param {Writing["mode"]} mode */
  #turnTo(mode) {
    if (mode === this.#mode) return;
    this.#mode = mode;
    this.#history.amend(this.#writing);
    this.#draftAnew();
  }

  /** @param {"undo" | "redo"} way */
  #go(way) {
    const writing = this.#editors.text.composing ? undefined : this.#history.go(way);
    if (!writing) return;
    this.#writing = writing;
    this.#draftAnew();
  }

  #cancel() {
    if (this.#changing) this.#writing = this.#changing.before;
    this.#edited("changed");
    this.#modes[this.#mode].focus();
  }

  /** @param {Edit} how */
  #edited(how) {
    // Text that is being composed has been noted already, but for a lone letter that ends it.
    if (how !== "finished" || !this.#history.has(this.#writing)) {
      this.#history.note(this.#writing, how !== "changed");
    }
    this.#draftAnew();
  }

  #draftAnew() {
    this.#slideId = "";
    this.onWrite(this.#writing);
    this.#mark();
    this.#drafter.edited();
  }

  #mark() {
    for (const mode of /** @type {const} */ (["text", "board"])) {
      press(this.#modes[mode], mode === this.#mode);
      this.#editors[mode].element.hidden = mode !== this.#mode;
    }
    const { spare } = this.#editor;
    if (!spare.contains(this.#duration.label)) spare.append(this.#duration.label);
    this.#yaml.hidden = true;
    this.#copier.hidden = this.#mode === "text" || this.#editor.empty;
    lock(this.#undoer, "nothing", !this.#history.canUndo);
    this.#banner.hidden = !this.#changing;
    if (this.#changing) write(this.#changed, this.#words.changing(wordsOf(this.#changing.notice)));
    this.#markSenders();
  }

  /** What was opened can only go back to where it came from. */
  #markSenders() {
    const [words, only] = [this.#words, this.#changing?.notice.kind];
    const slide = only ? words.updateSlide : words.addSlide;
    for (const [kind, name] of Object.entries({ text: words.show, alert: words.alert, slide })) {
      const sender = this.#senders[/** @type {Kind} */ (kind)];
      write(sender, name);
      sender.hidden = !this.#controls.includes(kind) || kind !== (only ?? kind);
      sender.classList.toggle("primary", kind === this.#usualKind);
      lock(sender, "dates", kind !== "slide" && Boolean(this.#windows.during));
      lock(sender, "nothing", this.#editor.empty || this.#sending);
    }
    this.#duration.label.hidden = this.#senders.alert.hidden;
    this.#windows.element.hidden = this.#senders.slide.hidden;
  }

  /**
   * @param {Kind} kind
   * @returns {Command}
   */
  #command(kind) {
    const place = this.#mode === "board" ? ["section", "area"] : [];
    const keys = { ...without(this.#changing?.kept ?? {}, ...place), ...this.#editor.message };
    if (kind === "text") return without(keys, "id", "duration");
    this.#slideId ||= `card-${Date.now()}`;
    const { during } = this.#windows;
    if (kind === "slide") return { slide: { id: this.#slideId, ...keys, ...during && { during } } };
    const duration = Number(this.#duration.select.value);
    // With none, the sign gives it ten seconds, or a whole pass if that is longer.
    const timed = duration === ALERT_SECONDS[0] ? {} : { duration };
    const wakes = !this.#wakeLabel.hidden && this.#wake.checked ? { wake: true } : {};
    return { alert: { ...keys, ...ALERTS[duration ? "timed" : "lasting"], ...timed, ...wakes } };
  }

  /** @param {unknown} error Even if the user has typed on, no draft may hide it. */
  #fail(error) {
    this.#drafter.submitted();
    this.remarks.fail(error);
  }

  /** Says what is missing, if anything is. */
  #isUnfinished() {
    const missing = this.#mode === "board" && this.#editors.board.showWhatIsMissing();
    if (missing) this.#fail(missing);
    return Boolean(missing);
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
    this.#drafter.submitted();
    this.#sending = true;
    this.#markSenders();
    try {
      const results = await this.#port.send(this.#command(kind), this.#changing?.notice.signs);
      const hasTypedOn = this.#drafter.isEditing;
      if (hasTypedOn && areTaken(results)) return;
      if (areTaken(results) && this.#changing) this.#cancel(); // the draft from before is back
      this.#drafter.submitted();
      this.remarks.report(results);
      if (areTaken(results)) this.#drafter.turnLiveSoon();
    } catch (error) {
      this.#fail(error);
    } finally {
      this.#sending = false;
      this.#markSenders();
    }
  }
}
