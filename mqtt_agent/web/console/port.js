// The panel's way to one sign or group.

import { NoAnswer } from "./composer/failures.js";

/** @import { Api } from "./api.js" */
/** @import { Offer, Port, Result } from "./composer/types.js" */
/** @import { ConsoleWords } from "./console-words.js" */

/**
 * What the page has last seen.
 * @typedef {object} Seen
 * @property {() => string} stamp
 * @property {() => Offer[]} values
 * @property {(id: string) => string} nameOf
 * @property {() => void} lookNow
 */

const IDS_IN_A_URL = 100;
const ONE_TRY = 6000; // milliseconds

/** @param {string[]} [only] */
function queriesFor(only) {
  if (!only) return [""];
  const starts = only.flatMap((_, at) => (at % IDS_IN_A_URL ? [] : [at]));
  return starts.map((at) => `only=${only.slice(at, at + IDS_IN_A_URL)}`);
}

/**
 * @param {ConsoleWords} words
 * @param {Api} api
 * @param {string} target Such as `signs/gate`.
 * @param {Seen} seen
 * @returns {Port}
 */
export function portTo(words, api, target, { stamp, values, nameOf, lookNow }) {
  /** @param {Result[]} results */
  function named(results) {
    lookNow();
    return results.map((result) => ({ ...result, sign: nameOf(result.sign) }));
  }

  return {
    key: `${location.pathname} ${target}`,
    stamp,
    values,
    example: (show) => ({ show }),
    draft: (command) => api.ask(`${target}/draft`, command),
    written: (kind, name, only) =>
      api.ask(`${target}/written?${new URLSearchParams({ kind, name })}&${queriesFor(only)[0]}`),
    async send(command, only) {
      const asked = queriesFor(only).map((query) => api.ask(`${target}?${query}`, command));
      const answers = await Promise.all(asked).catch((error) => {
        throw error instanceof NoAnswer ? new NoAnswer(words.unsure) : error;
      });
      return named(answers.flat());
    },
    async press({ number, id, stamp: given }) {
      const query = new URLSearchParams({ id, stamp: given });
      return named(await api.ask(`${target}/press/${number}?${query}`, {}, ONE_TRY));
    },
  };
}
