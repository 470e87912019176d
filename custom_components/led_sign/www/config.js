// The card's options, and their visual editor.

import { wordFor } from "./composer/words.js";

/** @import { Words } from "./composer/words.js" */
/** @import { Hass } from "./hass.js" */
/** @import { Options } from "./composer/panel.js" */
/** @typedef {Options & { entity: string }} Config */

const RELAYS = [1, 2, 3, 4];

/** @param {unknown} relay The editor writes it as a string. */
const isRelay = (relay) => RELAYS.some((number) => relay === number || relay === `${number}`);

/**
 * Throws for a wrong option. Other keys are the dashboard's, such as `grid_options`.
 * @param {Record<string, unknown>} keys
 * @returns {Config}
 */
export function readConfig(keys) {
  const { entity = "", title, picture_only: pictureOnly = false, relays = [] } = keys;
  const { ask_first: asksFirst = true } = keys;
  if (typeof entity !== "string" || !/^(\w+\.\w+)?$/.test(entity)) {
    throw new Error("entity: expected one of a sign's entities, such as image.lobby_preview");
  }
  if (title !== undefined && typeof title !== "string") throw new Error("title: expected a text");
  if (typeof pictureOnly !== "boolean") throw new Error("picture_only: expected true or false");
  if (typeof asksFirst !== "boolean") throw new Error("ask_first: expected true or false");
  if (!Array.isArray(relays) || !relays.every(isRelay)) {
    throw new Error("relays: expected a list of numbers from 1 to 4, such as [1]");
  }
  return { entity, title, pictureOnly, asksFirst, relays: relays.map(Number) };
}

/**
 * The first sign, for the card picker.
 * @param {Hass} hass
 */
export function firstConfig({ entities }) {
  const ours = Object.keys(entities).filter((id) => entities[id].platform === "led_sign");
  return { entity: ours.find((id) => id.startsWith("image.")) ?? ours[0] ?? "" };
}

/**
 * Home Assistant draws the editor from this.
 * @param {Words} words
 */
export function configForm(words) {
  const signs = { filter: { integration: "led_sign", domain: "image" } };
  const options = RELAYS.map((number) => ({ value: `${number}`, label: words.pulse(number) }));
  return {
    schema: [
      { name: "entity", required: true, selector: { entity: signs } },
      { name: "title", selector: { text: {} } },
      { name: "picture_only", selector: { boolean: {} } },
      { name: "relays", selector: { select: { multiple: true, mode: "list", options } } },
      { name: "ask_first", default: true, selector: { boolean: {} } },
    ],
    computeLabel: (/** @type {{ name: string }} */ field) => wordFor(words.options, field.name),
    assertConfig: readConfig,
  };
}
