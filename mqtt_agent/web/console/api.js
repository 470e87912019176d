// The way to the agent. Its addresses are relative, so that a proxy may put it under any path.

import { element } from "./composer/dom.js";
import { Failure, NoAnswer, failureOf } from "./composer/failures.js";

/** @import { ConsoleWords } from "./console-words.js" */

const PAUSE = 1000; // milliseconds from one look to the next
const PATIENCE = 30000;
/** A look that hangs must not pass for a sign that has not changed. */
export const LOOK_PATIENCE = 5000;

export class WrongToken extends Failure {}
export class NotFound extends Failure {}
export class Conflict extends Failure {}

export class Api {
  #token;
  #words;
  onWrongToken = () => {};

  /**
   * @param {string} token
   * @param {ConsoleWords} words
   */
  constructor(token, words) {
    this.#token = token;
    this.#words = words;
  }

  /**
   * Rejects with a Failure.
   * @param {string} path
   * @param {object} [command] To post.
   * @param {number} [patience] In milliseconds.
   * @returns {Promise<any>}
   */
  async ask(path, command, patience = PATIENCE) {
    const words = this.#words;
    if (!/^[!-~]+$/.test(this.#token)) throw new WrongToken(words.wrongToken);
    // Without a login that the page's own address may have, which fetch() would refuse.
    const response = await fetch(new URL(`console/${path}`, location.origin + location.pathname), {
      method: command ? "POST" : "GET",
      body: command instanceof Blob ? command : command && JSON.stringify(command),
      headers: { "X-LED-Sign-Token": this.#token }, // Authorization may be a proxy's
      signal: AbortSignal.timeout(patience),
    }).catch(() => undefined);
    if (response?.status === 401 && response.headers.get("WWW-Authenticate") === "Bearer") {
      this.onWrongToken();
      throw new WrongToken(words.wrongToken);
    }
    const isFile = response?.headers.has("Content-Disposition");
    const answer = await (isFile ? response?.blob() : response?.json())?.catch(() => undefined);
    if (response?.ok && answer !== undefined) return answer;
    // What a proxy says of itself tells nothing of the request.
    if (!response || !answer?.message || response.status === 408 || response.status >= 500) {
      throw new NoAnswer(words.unreachable);
    }
    if (response.status === 404) throw new NotFound(words.notFound);
    if (response.status === 409) throw new Conflict(answer.message);
    throw failureOf(words.panel, { status: response.status === 400 ? "invalid" : "", ...answer });
  }
}

/**
 * @param {Blob} file
 * @param {string} name
 */
export function download(file, name) {
  const link = element("a", { href: URL.createObjectURL(file), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), PATIENCE);
}

/**
 * Looks again and again while the page can be seen, one look at a time. Requests need nothing of
 * a proxy, as a stream would.
 * @param {() => Promise<void>} look
 */
export function keepLooking(look) {
  let timer = 0;
  /** @type {"resting" | "looking" | "wanted again" | "stopped"} */
  let stage = "resting";
  const isAt = (/** @type {typeof stage} */ wanted) => stage === wanted;

  async function now() {
    if (isAt("looking")) stage = "wanted again";
    if (!isAt("resting")) return;
    clearTimeout(timer);
    stage = "looking";
    try {
      if (!document.hidden) await look();
    } finally {
      if (!isAt("stopped")) {
        timer = setTimeout(now, isAt("wanted again") ? 0 : PAUSE);
        stage = "resting";
      }
    }
  }

  now();
  return {
    now,
    stop() {
      stage = "stopped";
      clearTimeout(timer);
    },
  };
}
