// Nothing acts on a click that was aimed at something else.
//
// A button that acts has `data-acts`, which names what it would do. For a moment after that name
// has come to a new place, the button takes no click: the hand was on its way before the change.

import { lock } from "./dom.js";

const SETTLING = 700; // milliseconds, which is longer than a double tap
const JOLT = "led-sign-jolt";

/** @param {HTMLElement} control No scrolling changes it, since the user does that. */
function placeOf(control) {
  let [left, top] = [0, 0];
  /** @type {Element | null} */
  let part = control;
  for (; part instanceof HTMLElement; part = part.offsetParent) {
    left += part.offsetLeft;
    top += part.offsetTop;
  }
  return `${left} ${top}`;
}

/** @param {HTMLElement} root */
export function keepSteady(root) {
  /** @type {Map<string, { place: string, since: number }>} */
  let known = new Map();
  let timer = 0;

  function check() {
    const [now, before] = [performance.now(), known];
    known = new Map();
    for (const control of root.querySelectorAll("[data-acts]")) {
      if (!(control instanceof HTMLElement && control.offsetParent)) continue;
      const [name, place] = [String(control.dataset.acts), placeOf(control)];
      const last = before.get(name);
      const since = last?.place === place ? last.since : now;
      known.set(name, { place, since });
      lock(control, "moved", now - since < SETTLING);
    }
    const waits = [...known.values()].map(({ since }) => since + SETTLING - now);
    const wait = Math.min(...waits.filter((one) => one > 0));
    clearTimeout(timer);
    if (wait < Infinity) timer = setTimeout(check, wait + 1);
  }

  const changes = { subtree: true, childList: true, attributeFilter: ["hidden", "open"] };
  new MutationObserver(check).observe(root, changes);
  new ResizeObserver(check).observe(root);
  root.addEventListener(JOLT, () => {
    known.clear();
    check();
  });
}

/** @param {Element} part Everything around it is somewhere else now, or was covered until now. */
export const jolt = (part) => part.dispatchEvent(new Event(JOLT, { bubbles: true }));

/** @param {Element} part */
export function bringIntoView(part) {
  const { top } = part.getBoundingClientRect();
  part.scrollIntoView({ block: "nearest" });
  if (part.getBoundingClientRect().top !== top) jolt(part);
}
