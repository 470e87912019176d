// The way to the agent. Its addresses are relative, so that a proxy may put it under any path.

const PAUSE = 1000; // milliseconds from one look to the next
const PATIENCE = 30000;

export class WrongToken extends Error {}

export class Api {
  #token;
  #unreachable;
  onWrongToken = () => {};

  /**
   * @param {string} token
   * @param {string} unreachable What to tell the user if no answer comes.
   */
  constructor(token, unreachable) {
    this.#token = token;
    this.#unreachable = unreachable;
  }

  /**
   * Rejects with an Error whose message is for the user.
   * @param {string} path
   * @param {object} [command] To post.
   * @returns {Promise<any>}
   */
  async ask(path, command) {
    if (!/^[!-~]+$/.test(this.#token)) throw new WrongToken();
    const response = await fetch(`console/${path}`, {
      method: command ? "POST" : "GET",
      body: command && JSON.stringify(command),
      headers: { Authorization: `Bearer ${this.#token}` },
      signal: AbortSignal.timeout(PATIENCE),
    }).catch(() => undefined);
    if (response?.status === 401) {
      this.onWrongToken();
      throw new WrongToken();
    }
    const answer = await response?.json().catch(() => undefined);
    if (response?.ok && answer !== undefined) return answer;
    throw new Error(answer?.message ?? this.#unreachable, { cause: response?.status });
  }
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
