// Finds a value among those that the host offers, or takes a name as it is typed.

import { button, element, inputField, isEnter } from "./dom.js";

/** @import { Offer } from "./types.js" */
/** @import { Words } from "./words.js" */

const SHOWN = 40;

/**
 * @param {Words} words
 * @param {Offer[]} offers
 * @param {{ kind?: Offer["kind"], key: string }} wanted What to offer first, for which cell.
 * @param {(name: string) => void} onPick
 */
export function valuePicker(words, offers, wanted, onPick) {
  const list = element("div", { class: "offers", role: "group", "aria-label": words.offers });
  const rank = (/** @type {Offer} */ { kind }) =>
    (kind === wanted.kind ? 0 : kind === "other" ? 2 : 1);
  const sorted = [...offers].sort((a, b) => rank(a) - rank(b) || a.label.localeCompare(b.label));

  /** @type {(name: string, label: string, now: string) => HTMLElement} */
  const choice = (name, label, now) => {
    const look = { title: name, "data-acts": `pick ${wanted.key} ${name}` };
    return button(look, () => onPick(name), element("b", {}, label), element("small", {}, now));
  };

  /** @param {string} query */
  function search(query) {
    const typed = query.trim();
    const terms = typed.toLowerCase().split(/\s+/);
    const found = sorted.filter(({ name, label }) =>
      terms.every((term) => `${name} ${label}`.toLowerCase().includes(term)));
    const isTyped = (/** @type {Offer} */ { name }) => name.toLowerCase() === typed.toLowerCase();
    found.sort((a, b) => Number(isTyped(b)) - Number(isTyped(a)));
    const choices = found.slice(0, SHOWN).map(({ name, label, now }) => choice(name, label, now));
    const isNew = typed && !found.some(({ name }) => name === typed);
    list.replaceChildren(...choices, ...(isNew ? [choice(typed, words.useName(typed), "")] : []));
  }

  search("");
  const box = inputField(words.findValue, "", search, { type: "search", maxlength: "128" });
  box.addEventListener("keydown", (event) => {
    if (!isEnter(event) || event.repeat) return;
    event.preventDefault(); // or it would press whatever gets the focus next
    list.querySelector("button")?.click();
  });
  return element("div", { class: "picker" }, box, list);
}
