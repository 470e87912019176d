// What a cell's value is made of: one name, a sum of several, and what it is a share of.

import { MOST } from "./board.js";
import { button, element, icon, keyOf, named, redraw } from "./dom.js";
import { valuePicker } from "./value-picker.js";

/** @import { Offer, Part } from "./types.js" */
/** @import { Words } from "./words.js" */
/** @typedef {{ name: string, isLess: boolean }} Term A number is a name here too. */

/** @param {Part} part */
function termsOf({ value, sum }) {
  if (!sum) return value ? [{ name: value, isLess: false }] : [];
  return sum.map(String).map((one) => ({ name: one.replace(/^-/, ""), isLess: one[0] === "-" }));
}

/**
 * @param {Part} part
 * @param {Term[]} terms
 */
function setTerms(part, terms) {
  const [first] = terms;
  const isLone = terms.length === 1 && !first.isLess && (!part.sum || Number.isNaN(+first.name));
  const written = terms.map(({ name, isLess }) => (isLess ? "-" : "") + name);
  part.value = isLone ? first.name : undefined;
  part.sum = isLone ? undefined : written.map((one) => (Number.isNaN(+one) ? one : +one));
}

/**
 * @param {Words} words
 * @param {Part} part
 * @param {() => Offer[]} offers
 * @param {() => void} onEdit
 */
export function termsEditor(words, part, offers, onEdit) {
  const made = element("div", { class: "terms" });
  const terms = termsOf(part);
  const labelOf = (/** @type {string} */ name) =>
    offers().find((one) => one.name === name)?.label ?? name;

  function changed() {
    setTerms(part, terms);
    draw();
    onEdit();
  }

  /** @param {(name: string) => void} onPick */
  function pick(onPick) {
    const picker = valuePicker(words, offers(), { kind: part.wants, key: keyOf(part) }, (name) => {
      onPick(name);
      changed();
    });
    redraw(made, picker, button({ class: "link" }, draw, words.cancel));
  }

  /**
   * @param {string} name
   * @param {(name: string) => void} onPick
   */
  function chosen(name, onPick) {
    const parts = [element("b", {}, labelOf(name)), element("small", {}, words.change)];
    return button({ class: "chosen", title: name }, () => pick(onPick), ...parts);
  }

  /** @type {(name: string, key: string, remove: () => void) => HTMLElement} */
  function remover(name, key, remove) {
    const look = { ...named(words.removeTerm(labelOf(name))), "data-acts": `remove ${key}` };
    return button({ ...look, class: "close" }, () => (remove(), changed()), icon("close"));
  }

  /** @param {Term} term */
  function line(term) {
    const name = chosen(term.name, (picked) => (term.name = picked));
    if (!part.sum) return name;
    const look = { ...named(words.subtract), "aria-pressed": String(term.isLess), class: "close" };
    const flip = button(look, () => ((term.isLess = !term.isLess), changed()), "+−"[+term.isLess]);
    const remove = remover(term.name, keyOf(term), () => terms.splice(terms.indexOf(term), 1));
    remove.hidden = terms.length === 1;
    return element("div", { class: "term", "data-key": keyOf(term) }, flip, name, remove);
  }

  function draw() {
    const setWhole = (/** @type {string | undefined} */ name) => (part.of = name);
    const whole = part.of === undefined ? undefined : String(part.of);
    const add = () => pick((name) => terms.push({ name, isLess: false }));
    const adder = button({ class: "link" }, add, icon("add"), words.addTerm);
    const sharer = button({ class: "link" }, () => pick(setWhole), words.asShare);
    const isNumber = [undefined, "text", "bar"].includes(part.as);
    adder.hidden = !(isNumber || part.as === "duration") || terms.length >= MOST.terms;
    sharer.hidden = !isNumber || whole !== undefined;
    const share = whole === undefined ? [] : [
      element("div", { class: "term" }, element("span", {}, words.shareOf), chosen(whole, setWhole),
        remover(whole, `whole ${keyOf(part)}`, () => setWhole(undefined))),
    ];
    redraw(made, ...terms.map(line), ...share, element("div", { class: "links" }, adder, sharer));
  }

  draw();
  return made;
}
