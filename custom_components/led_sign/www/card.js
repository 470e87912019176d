// custom:led-sign-card

import { Composer } from "./composer/composer.js";
import { Display } from "./composer/display.js";
import { element } from "./composer/dom.js";
import { Remarks } from "./composer/remarks.js";
import { COMPOSER_STYLES } from "./composer/styles.js";
import { wordsIn } from "./composer/words.js";
import { configForm, firstConfig, readConfig } from "./config.js";
import { Controls } from "./controls.js";
import { follow, portTo } from "./hass.js";
import { Notices } from "./notices.js";
import { CARD_STYLES } from "./styles.js";

/** @import { Command, Port, Writing } from "./composer/types.js" */
/** @import { Words } from "./composer/words.js" */
/** @import { Config } from "./config.js" */
/** @import { Hass, View } from "./hass.js" */

const TYPE = "led-sign-card";
/** Where there is no `hass` to ask. Home Assistant keeps this at the user's language. */
const pageWords = () => wordsIn(document.documentElement.lang);

/**
 * By entity. A dashboard makes its cards anew, such as after each lost connection.
 * @type {Map<string, Writing>}
 */
const writings = new Map();

/** The card's parts, for one config in one language. */
class Face {
  #words;
  #config;
  #title = element("h2");
  #display;
  #composer;
  #notices;
  #controls;
  #panel;
  #remarks;
  #status = "";

  /**
   * @param {Words} words
   * @param {Config} config
   * @param {Port} port
   */
  constructor(words, config, port) {
    const remarks = (this.#remarks = new Remarks(words));
    /** @type {(command: Command, done?: string) => Promise<boolean>} */
    const send = async (command, done) => {
      remarks.clear();
      try {
        remarks.report(await port.send(command), done);
        return true;
      } catch (error) {
        remarks.fail(error);
        return false;
      }
    };
    this.#words = words;
    this.#config = config;
    this.#display = new Display(words);
    this.#composer = new Composer(words, port, this.#display);
    this.#notices = new Notices(words, send);
    this.#controls = new Controls(words, config.relays, send);
    const parts = [this.#composer, this.#notices, this.#controls, remarks];
    this.#panel = element("div", { class: "panel" }, ...parts.map((part) => part.element));
    const header = element("header", {}, this.#title);
    this.element = element("div", { class: "led-sign" }, header, this.#display.element);
    if (config.pictureOnly) {
      this.element.classList.add("picture-only");
      header.hidden = !config.title;
    } else {
      const writing = writings.get(config.entity);
      if (writing) this.#composer.resume(writing);
      this.#composer.onWrite = (newer) => writings.set(config.entity, newer);
      header.append(this.#display.tabs);
      this.element.append(this.#panel);
    }
    this.#title.textContent = config.title || words.card;
    this.#panel.hidden = true;
    this.show({ status: config.entity ? "connecting" : "not_found" });
  }

  /** @param {View} view */
  show({ status, sign }) {
    const words = this.#words;
    if (status !== "online") this.#display.say(words.statuses[status], sign?.failure);
    else this.#display.say(sign?.screen === "OFF" ? words.screenOff : "");
    if (status === "online" && this.#status !== "online") {
      this.#composer.signIsBack();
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
    this.#composer.offer(sign.choices, sign.defaults, sign.controls);
    this.#notices.update(sign);
    this.#controls.update(sign, status === "online");
    const parts = [this.#composer, this.#notices, this.#controls];
    this.#panel.hidden = parts.every((part) => part.element.hidden);
  }
}

class LedSignCard extends HTMLElement {
  #root = this.attachShadow({ mode: "open" });
  /** @type {Hass | undefined} */
  #hass;
  /** @type {Config | undefined} */
  #config;
  /** @type {Face | undefined} */
  #face;
  /** @type {(() => void) | undefined} */
  #unfollow;

  static getStubConfig = firstConfig;

  static getConfigForm() {
    return configForm(pageWords());
  }

  /** @param {Record<string, unknown>} keys */
  setConfig(keys) {
    this.#config = readConfig(keys);
    this.#build();
  }

  /** @param {Hass} hass Comes anew with each change of any entity. */
  set hass(hass) {
    const before = this.#hass;
    this.#hass = hass;
    if (hass.language !== before?.language || hass.connection !== before.connection) this.#build();
  }

  getCardSize() {
    return this.#config?.pictureOnly ? 3 : 10;
  }

  getGridOptions() {
    return { columns: 12, rows: "auto", min_columns: this.#config?.pictureOnly ? 3 : 9 };
  }

  connectedCallback() {
    this.#follow();
  }

  disconnectedCallback() {
    this.#follow();
  }

  #build() {
    const first = this.#hass;
    if (!first || !this.#config) return;
    const words = wordsIn(first.language);
    const port = portTo(() => this.#hass ?? first, this.#config.entity, words);
    this.#face = new Face(words, this.#config, port);
    const card = document.createElement("ha-card");
    card.append(this.#face.element);
    this.#root.replaceChildren(element("style", {}, COMPOSER_STYLES, CARD_STYLES), card);
    this.#follow();
  }

  /** Only while the card is on the page. */
  #follow() {
    this.#unfollow?.();
    this.#unfollow = undefined;
    const entity = this.#config?.entity;
    if (this.isConnected && this.#hass && entity) {
      this.#unfollow = follow(this.#hass.connection, entity, (view) => this.#face?.show(view));
    }
  }
}

// A page that stays open through an upgrade is handed the new modules too.
if (!customElements.get(TYPE)) {
  customElements.define(TYPE, LedSignCard);
  const page = /** @type {{ customCards?: object[] }} */ (/** @type {unknown} */ (window));
  (page.customCards ??= []).push({
    type: TYPE,
    preview: true,
    /** @type {(hass: Hass, entity: string) => object | null} For the picker's "By entity". */
    getEntitySuggestion: (hass, entity) =>
      hass.entities[entity]?.platform === "led_sign"
        ? { config: { type: `custom:${TYPE}`, entity } }
        : null,
    get name() {
      return pageWords().card;
    },
    get description() {
      return pageWords().description;
    },
  });
}
