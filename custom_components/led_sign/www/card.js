// custom:led-sign-card

import { BOARD_STYLES } from "./composer/board-styles.js";
import { element } from "./composer/dom.js";
import { Panel } from "./composer/panel.js";
import { PANEL_STYLES } from "./composer/panel-styles.js";
import { COMPOSER_STYLES } from "./composer/styles.js";
import { wordsIn } from "./composer/words.js";
import { configForm, firstConfig, readConfig } from "./config.js";
import { follow, keepStamps, portTo } from "./hass.js";

/** @import { Writing } from "./composer/types.js" */
/** @import { Config } from "./config.js" */
/** @import { Hass } from "./hass.js" */

const TYPE = "led-sign-card";
/** Where there is no `hass` to ask. Home Assistant keeps this at the user's language. */
const pageWords = () => wordsIn(document.documentElement.lang);

// Where the dashboard gives the card a height, the dots shrink to it, or the card scrolls.
const CARD_STYLES = `
:host, ha-card { display: block; height: 100%; box-sizing: border-box; }
ha-card { position: relative; overflow: hidden auto; }
.picture-only { height: 100%; }
.picture-only .display { flex: 1 1 auto; min-height: 0; grid-template-rows: minmax(0, 1fr); }
.picture-only .display img { height: 100%; }
`;

/**
 * By page and config. A dashboard makes its cards anew, such as after each lost connection, and
 * each new card takes over the draft of one that has gone.
 * @type {Map<string, { card: HTMLElement, writing?: Writing }[]>}
 */
const desks = new Map();

/**
 * @param {HTMLElement} card
 * @param {Config} config
 */
function deskFor(card, config) {
  const key = JSON.stringify([location.pathname, config]);
  const all = desks.get(key) ?? [];
  const desk = all.find((one) => one.card === card) ?? all.find((one) => !one.card.isConnected);
  if (desk) return Object.assign(desk, { card });
  desks.set(key, all);
  return all[all.push({ card }) - 1];
}

class LedSignCard extends HTMLElement {
  #root = this.attachShadow({ mode: "open" });
  /** @type {Hass | undefined} */
  #hass;
  /** @type {Config | undefined} */
  #config;
  /** @type {Panel | undefined} */
  #panel;
  #hasDesk = false;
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
    const [{ entity }, usual] = [this.#config, wordsIn(first.language)];
    const missing = entity ? { not_found: usual.noEntity(entity) } : {};
    const words = { ...usual, statuses: { ...usual.statuses, ...missing } };
    const port = portTo(() => this.#hass ?? first, entity, words);
    this.#panel = new Panel(words, this.#config, port);
    this.#hasDesk = false;
    if (!this.#config.entity) this.#panel.show({ status: "not_found" });
    const card = document.createElement("ha-card");
    card.append(this.#panel.element);
    const styles = [COMPOSER_STYLES, BOARD_STYLES, PANEL_STYLES, CARD_STYLES];
    this.#root.replaceChildren(element("style", {}, ...styles), card);
    this.#follow();
  }

  /** Only while the card is on the page. */
  #follow() {
    this.#unfollow?.();
    this.#unfollow = undefined;
    const [config, panel] = [this.#config, this.#panel];
    if (!this.isConnected || !this.#hass || !config?.entity || !panel) return;
    if (!this.#hasDesk && !config.pictureOnly) {
      const desk = deskFor(this, config);
      if (desk.writing) panel.composer.resume(desk.writing);
      panel.composer.onWrite = (writing) => (desk.writing = writing);
      this.#hasDesk = true;
    }
    const hass = this.#hass;
    const ends = [follow(hass.connection, config.entity, (view) => panel.show(view))];
    if (config.relays.length && !config.pictureOnly) ends.push(keepStamps(hass));
    this.#unfollow = () => ends.forEach((end) => end());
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
