// Builds elements. Nothing here parses markup, so a user's text stays text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} [attributes]
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** @type {WeakMap<Element, Set<string>>} */
const locks = new WeakMap();

/**
 * A button acts only while it has no reason not to. It is never `disabled`, which would take the
 * focus from it.
 * @param {Element} control
 * @param {string} reason
 * @param {boolean} holds
 */
export function lock(control, reason, holds) {
  const reasons = locks.get(control) ?? new Set();
  locks.set(control, reasons);
  if (reasons.has(reason) === holds) return;
  reasons[holds ? "add" : "delete"](reason);
  control.setAttribute("aria-disabled", String(reasons.size > 0));
  control.setAttribute("data-locks", [...reasons].join(" "));
}

/**
 * @param {Record<string, string>} attributes
 * @param {(event: MouseEvent) => unknown} onClick
 * @param {(Node | string)[]} children
 */
export function button(attributes, onClick, ...children) {
  const made = element("button", { type: "button", ...attributes }, ...children);
  made.addEventListener("click", (event) => {
    const byKey = event.detail === 0; // it goes to the focus, wherever that has moved
    const reasons = [...(locks.get(made) ?? [])];
    if (reasons.every((reason) => byKey && reason === "moved")) onClick(event);
  });
  made.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.repeat) event.preventDefault();
  });
  return made;
}

/**
 * Safari ends a syllable before it tells of the Enter that did so.
 * @param {KeyboardEvent} event
 */
export const isEnter = (event) =>
  event.key === "Enter" && !event.isComposing && event.keyCode !== 229;

/**
 * Leaves the text alone if it is the same, so that a selection in it lasts.
 * @param {Element} part
 * @param {string} text
 */
export function write(part, text) {
  if (part.textContent !== text) part.textContent = text;
}

/** @type {WeakMap<object, string>} */
const keys = new WeakMap();
let keysGiven = 0;

/** @param {object} item It keeps its key wherever it stands in its list. */
export function keyOf(item) {
  if (!keys.has(item)) keys.set(item, String(++keysGiven));
  return String(keys.get(item));
}

/**
 * A list whose rows stay as they are while their item does, and so keep the focus.
 * @template Item
 */
export class KeyedList {
  /** @type {Map<string, { row: HTMLElement, show: (item: Item) => void }>} */
  #rows = new Map();
  #list;
  #make;
  /** The last row has gone, and had the focus. */
  onEmpty = () => {};

  /**
   * @param {HTMLElement} list
   * @param {(key: string) => { row: HTMLElement, show: (item: Item) => void }} make
   */
  constructor(list, make) {
    this.#list = list;
    this.#make = make;
  }

  /** @param {Map<string, Item>} items */
  show(items) {
    for (const [key, { row }] of this.#rows) {
      if (items.has(key)) continue;
      if (row.matches(":focus-within")) this.#handFocusOn(row);
      row.remove();
      this.#rows.delete(key);
    }
    [...items].forEach(([key, item], index) => {
      const made = this.#rows.get(key) ?? this.#make(key);
      this.#rows.set(key, made);
      made.show(item);
      const there = this.#list.children.item(index);
      if (there !== made.row) this.#list.insertBefore(made.row, there);
    });
    this.#list.hidden = items.size === 0;
  }

  /** @param {HTMLElement} row */
  #handFocusOn(row) {
    const neighbour = row.nextElementSibling ?? row.previousElementSibling;
    if (neighbour) /** @type {HTMLElement} */ (neighbour.lastElementChild).focus();
    else this.onEmpty();
  }
}

/**
 * The attributes of a button that has a picture in place of words.
 * @param {string} name
 */
export const named = (name) => ({ "aria-label": name, title: name });

/**
 * @param {Element} toggle
 * @param {boolean} pressed
 */
export function press(toggle, pressed) {
  toggle.setAttribute("aria-pressed", String(pressed));
}

const ICONS = {
  left: "M4 6h16M4 12h9M4 18h13",
  center: "M4 6h16M8 12h8M6 18h12",
  right: "M4 6h16M11 12h9M7 18h13",
  top: "M4 4h16M12 19V9M8 13l4-4 4 4",
  middle: "M4 12h16M12 2v6M9 5l3 3 3-3M12 22v-6M9 19l3-3 3 3",
  bottom: "M4 20h16M12 5v10M8 11l4 4 4-4",
  add: "M12 6v12M6 12h12",
  edit: "M5 19l1-4L16 5l3 3L9 18z",
  undo: "M9 14L4 9l5-5M4 9h10a6 6 0 0 1 0 12h-3",
  up: "M12 19V6M7 11l5-5 5 5",
  close: "M7 7l10 10M17 7L7 17",
  sun: "M8 12a4 4 0 1 0 8 0a4 4 0 1 0-8 0M12 3v1M12 20v1M3 12h1M20 12h1M5.6 5.6l.8.8M17.6 17.6l.8.8"
    + "M5.6 18.4l.8-.8M17.6 6.4l.8-.8",
};

/** @typedef {keyof typeof ICONS} IconName */

/** @param {IconName} name */
export function icon(name) {
  const namespace = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(namespace, "svg");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(namespace, "path")).setAttribute("d", ICONS[name]);
  return svg;
}

/**
 * Buttons that are one stop for Tab, and that the arrow keys walk.
 * @param {string} name
 * @param {string} className
 * @param {HTMLButtonElement[]} buttons
 */
export function toolbar(name, className, buttons) {
  const bar = element("div", { role: "toolbar", "aria-label": name, class: className }, ...buttons);
  bar.hidden = buttons.length === 0;
  buttons.forEach((one, index) => {
    one.tabIndex = index ? -1 : 0;
    one.addEventListener("focus", () => {
      for (const other of buttons) other.tabIndex = other === one ? 0 : -1;
    });
    one.addEventListener("keydown", (event) => {
      const columns = buttons.filter((other) => other.offsetTop === buttons[0].offsetTop).length;
      const next = {
        ArrowLeft: index - 1,
        ArrowRight: index + 1,
        ArrowUp: index - columns,
        ArrowDown: index + columns,
        Home: 0,
        End: buttons.length - 1,
      }[event.key];
      if (next === undefined) return;
      event.preventDefault();
      buttons[next]?.focus();
    });
  });
  return bar;
}

/**
 * @param {string} name
 * @param {[value: string, label: string][]} options
 */
export function labelledSelect(name, options) {
  const items = options.map(([value, label]) => element("option", { value }, label));
  const select = element("select", { "aria-label": name }, ...items);
  return { select, label: element("label", { class: "field" }, element("span", {}, name), select) };
}

/**
 * A labelled choice that tells of each change.
 * @param {string} name
 * @param {[value: string, label: string][]} options
 * @param {unknown} value It is offered too, if it is none of the options.
 * @param {(value: string) => void} onChange
 */
export function choiceField(name, options, value, onChange) {
  const chosen = String(value ?? "");
  const isOffered = options.some(([one]) => one === chosen);
  const { select, label } = labelledSelect(name, options);
  if (!isOffered) select.add(new Option(chosen, chosen));
  select.value = chosen;
  select.addEventListener("change", () => onChange(select.value));
  return label;
}

/**
 * A labelled box that tells of each change, but of no unfinished syllable.
 * @param {string} name
 * @param {unknown} value
 * @param {(value: string) => void} onInput
 * @param {Record<string, string>} [attributes]
 */
export function inputField(name, value, onInput, attributes = {}) {
  const input = element("input", { "aria-label": name, spellcheck: "false", ...attributes });
  input.value = String(value ?? "");
  input.addEventListener("input", (event) => {
    const isOpen = event instanceof InputEvent && event.isComposing;
    if (!(isOpen && /[\u3131-\u318e]/.test(event.data ?? ""))) onInput(input.value);
  });
  input.addEventListener("compositionend", () => onInput(input.value));
  return element("label", { class: "field typed" }, element("span", {}, name), input);
}

/** @param {Element} control By its item's key, and unless it is that item, by its name. */
function identityOf(control) {
  const item = control.closest("[data-key]");
  const name = item === control ? "" : (control.ariaLabel ?? control.textContent);
  return `${item?.getAttribute("data-key")} ${name}`;
}

/**
 * Draws a part anew. The focus stays with its control, or if that has gone, near its place.
 * @param {HTMLElement} part
 * @param {Node[]} children
 */
export function redraw(part, ...children) {
  const controls = () => [...part.querySelectorAll("button, input, select")];
  const before = controls();
  const at = before.findIndex((one) => one.matches(":focus"));
  const identity = before[at] && identityOf(before[at]);
  part.replaceChildren(...children);
  // Of the same sort, since a box would raise a phone's keyboard.
  const isAlike = (/** @type {Element} */ one) =>
    one.tagName === before[at]?.tagName && one.getClientRects().length > 0;
  const same = controls().find((one) => isAlike(one) && identityOf(one) === identity);
  const next = same ?? controls().slice(0, at + 1).filter(isAlike).at(-1);
  /** @type {HTMLElement | undefined} */ (next)?.focus({ preventScroll: true });
}
