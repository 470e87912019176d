// All that the card asks of Home Assistant: websocket.py's commands, and the actions.

import { Failure, NoAnswer, failureOf } from "./composer/failures.js";
import { offersOf } from "./offers.js";

/** @import { Command, Port, Result, View } from "./composer/types.js" */
/** @import { Words } from "./composer/words.js" */

/**
 * @typedef {object} Connection
 * @property {(
 *   callback: (view: View) => void, message: object, options: { resubscribe: boolean }
 * ) => Promise<() => Promise<void>>} subscribeMessage
 * @property {(event: "ready" | "disconnected", listener: () => void) => void} addEventListener
 * @property {Connection["addEventListener"]} removeEventListener
 */

/** @typedef {{ state: string, attributes: Record<string, unknown> }} State */

/**
 * @typedef {object} Hass
 * @property {Record<string, State>} states
 * @property {(state: State) => string} formatEntityState
 * @property {(state: State, attribute: string) => string} formatEntityAttributeName
 * @property {(state: State, attribute: string) => string} formatEntityAttributeValue
 * @property {Connection} connection
 * @property {string} language
 * @property {Record<string, { platform?: string }>} entities
 * @property {<Answer>(message: object) => Promise<Answer>} callWS
 * @property {(category: string, domain: string) => Promise<
 *   (key: string, placeholders?: object) => string
 * >} loadBackendTranslation
 */

/**
 * @typedef {object} Refusal
 * @property {string} [code]
 * @property {string} [message]
 * @property {string} [translation_domain]
 * @property {string} [translation_key]
 * @property {Record<string, string>} [translation_placeholders]
 */

const RETRY_DELAY = 2000; // milliseconds
const STAMP_PAUSE = 1000;

let lastStamp = "";

/**
 * A press's 5 seconds count from the last stamp before it. So this keeps a fresh one, until the
 * returned function is called.
 * @param {Hass} hass
 */
export function keepStamps(hass) {
  const renew = async () => {
    if (document.hidden) return;
    lastStamp = await hass.callWS({ type: "led_sign/stamp" }).catch(() => lastStamp);
  };
  const timer = setInterval(renew, STAMP_PAUSE);
  renew();
  return () => clearInterval(timer);
}

/**
 * Tells of a sign until the returned function is called.
 *
 * The connection could subscribe again by itself, but it tries only once, and a Home Assistant
 * that is still starting does not know our command yet.
 * @param {Connection} connection
 * @param {string} entityId
 * @param {(view: View) => void} tell
 */
export function follow(connection, entityId, tell) {
  let attempt = 0;
  let retry = 0;
  /** @type {(() => Promise<void>) | undefined} */
  let unsubscribe;

  /** Without unsubscribing: on a new socket, the old number may be another card's. */
  function forget() {
    attempt++;
    unsubscribe = undefined;
    clearTimeout(retry);
  }

  async function subscribe() {
    forget();
    const mine = attempt;
    try {
      const end = await connection.subscribeMessage(
        (view) => mine === attempt && tell(view),
        { type: "led_sign/subscribe", entity_id: entityId },
        { resubscribe: false },
      );
      if (mine === attempt) unsubscribe = end;
      else await end();
    } catch (error) {
      if (mine !== attempt) return;
      const { code } = /** @type {Refusal} */ (error);
      if (code === "not_found" || code === "unauthorized") {
        tell({ status: code });
      } else {
        tell({ status: "connecting" });
        retry = setTimeout(subscribe, RETRY_DELAY);
      }
    }
  }

  function lost() {
    forget();
    tell({ status: "disconnected" });
  }

  connection.addEventListener("ready", subscribe);
  connection.addEventListener("disconnected", lost);
  subscribe();
  return () => {
    connection.removeEventListener("ready", subscribe);
    connection.removeEventListener("disconnected", lost);
    unsubscribe?.().catch(() => {}); // a socket that closes meanwhile has ended it too
    forget();
  };
}

/**
 * @param {Command} command
 * @returns {[action: string, fields: unknown]}
 */
function actionFor(command) {
  if ("alert" in command) return ["alert", command.alert];
  if ("slide" in command) return ["set_slide", command.slide];
  if ("slides" in command) return ["set_slides", command];
  if ("dismiss" in command) return ["dismiss", { id: command.dismiss }];
  if ("remove_slide" in command) return ["remove_slide", { id: command.remove_slide }];
  return ["show", command];
}

/**
 * An automation would read braces in a user's words as a template.
 * @param {unknown} value
 */
const asPlainText = (value) =>
  typeof value === "string" ? value.replace(/{(?=[{%#])/g, "{{ '{' }}") : value;

/**
 * @param {Hass} hass
 * @param {Words} words
 * @param {Refusal} refusal
 */
async function explain(hass, words, refusal) {
  const { code, message = "", translation_domain: domain, translation_key: key } = refusal;
  const facts = refusal.translation_placeholders ?? {};
  // Home Assistant's own codes are words. One that is starting does not know our commands yet.
  if (typeof code !== "string" || code === "unknown_command") {
    return new NoAnswer(words.statuses.disconnected);
  }
  // A refused action comes with the code of any other error.
  if (message === "Unauthorized") return new Failure(words.statuses.unauthorized);
  if (code === "not_found" || key === "no_target") return new Failure(words.statuses.not_found);
  if (!domain || !key) return new Failure(message);
  const cause = { status: key, message: facts.error, cause_kind: facts.cause_kind };
  if (facts.cause_kind) return failureOf(words, cause);
  const localize = await hass.loadBackendTranslation("exceptions", domain).catch(() => undefined);
  return new Failure(localize?.(`component.${domain}.exceptions.${key}.message`, facts) || message);
}

/**
 * @param {() => Hass} getHass
 * @param {string} entityId
 * @param {Words} words
 * @returns {Port}
 */
export function portTo(getHass, entityId, words) {
  /** @type {Hass["callWS"]} */
  async function ask(message) {
    try {
      return await getHass().callWS(message);
    } catch (cause) {
      throw await explain(getHass(), words, /** @type {Refusal} */ (cause));
    }
  }

  return {
    key: entityId,
    stamp: () => lastStamp,
    async press({ number, id, stamp }) {
      const press = { entity_id: entityId, number, press_id: id, stamp };
      return [await ask({ type: "led_sign/press", ...press })];
    },
    draft: (command) => ask({ type: "led_sign/draft", entity_id: entityId, command }),
    written: (kind, name) => ask({ type: "led_sign/written", entity_id: entityId, kind, name }),
    values: () => offersOf(getHass()),
    example: (message) => ({
      action: "led_sign.show",
      target: { entity_id: entityId },
      data: JSON.parse(JSON.stringify(message), (_, value) => asPlainText(value)),
    }),
    async send(command) {
      const [service, fields] = actionFor(command);
      /** @type {{ response: { results: Result[] } }} */
      const { response } = await ask({
        type: "call_service",
        domain: "led_sign",
        service,
        service_data: fields,
        target: { entity_id: entityId },
        return_response: true,
      });
      return response.results;
    },
  };
}
