// All that the card asks of Home Assistant: websocket.py's commands, and the actions.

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
 * @typedef {object} Failure
 * @property {string} [code]
 * @property {string} [message]
 * @property {string} [translation_domain]
 * @property {string} [translation_key]
 * @property {object} [translation_placeholders]
 */

const RETRY_DELAY = 2000; // milliseconds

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
      const { code } = /** @type {Failure} */ (error);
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
  if ("dismiss" in command) return ["dismiss", { id: command.dismiss }];
  if ("remove_slide" in command) return ["remove_slide", { id: command.remove_slide }];
  return [Object.keys(command)[0].startsWith("pulse_") ? "pulse" : "show", command];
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
 * @param {Failure} failure
 */
async function explain(hass, words, failure) {
  const { message, translation_domain: domain, translation_key: key } = failure;
  // A refused action comes with the code of any other error.
  if (message === "Unauthorized") return words.statuses.unauthorized;
  if (!domain || !key) return message ?? words.statuses.disconnected;
  const localize = await hass.loadBackendTranslation("exceptions", domain).catch(() => undefined);
  const path = `component.${domain}.exceptions.${key}.message`;
  return localize?.(path, failure.translation_placeholders) || message;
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
      throw new Error(await explain(getHass(), words, /** @type {Failure} */ (cause)), { cause });
    }
  }

  return {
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
      return response.results[0];
    },
  };
}
