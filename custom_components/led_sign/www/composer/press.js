// A press of a relay's button is one intent.
//
// It has one id, so asking again opens no gate twice. And it has the last stamp that the host gave
// before the tap, from which the host counts its 5 seconds, whatever this device's clock says.

import { Failure, NoAnswer } from "./failures.js";

/** @import { Port, Press } from "./types.js" */

const ONE_TRY = 6000; // milliseconds
const BETWEEN_TRIES = 500;
const LONGEST = 9 * 60000; // a host remembers an id for ten minutes

/** @param {number} delay */
export const pause = (delay) => new Promise((resolve) => setTimeout(resolve, delay));

/** crypto.randomUUID() is missing on a page that came over plain HTTP. */
const newId = () => `press-${crypto.getRandomValues(new BigUint64Array(1))[0].toString(36)}`;

/** @type {(port: Port, number: number) => string} */
const keyOf = (port, number) => `led-sign press ${number} ${port.key}`;

/**
 * It is kept until its outcome is known, so that a page that is reloaded goes on asking.
 * @param {Port} port
 * @param {number} number
 * @returns {Press}
 */
export function newPress(port, number) {
  const press = { number, id: newId(), stamp: port.stamp(), at: Date.now() };
  sessionStorage.setItem(keyOf(port, number), JSON.stringify(press));
  return press;
}

/** @type {(port: Port, number: number) => Press | null} */
export const openPress = (port, number) =>
  JSON.parse(sessionStorage.getItem(keyOf(port, number)) ?? "null");

/**
 * Asks until it has the results. Rejects with a Failure if there will be none.
 * @param {Port} port
 * @param {Press} press
 * @param {{ isNew: boolean, unknown: string }} how `unknown` says that nobody can tell.
 */
export async function outcomeOf(port, press, { isNew, unknown }) {
  try {
    for (let isFirst = isNew; Date.now() - press.at < LONGEST; isFirst = false) {
      try {
        const results = await Promise.race([port.press(press), pause(ONE_TRY)]);
        if (Array.isArray(results)) return results;
      } catch (error) {
        // A refusal says nothing of an earlier try.
        if (!(error instanceof NoAnswer)) throw isFirst ? error : new Failure(unknown);
      }
      await pause(BETWEEN_TRIES);
    }
    throw new Failure(unknown);
  } finally {
    if (openPress(port, press.number)?.id === press.id) {
      sessionStorage.removeItem(keyOf(port, press.number));
    }
  }
}
