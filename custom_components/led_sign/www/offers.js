// Home Assistant's entities, as values for a board. It holds only those that the user may read.

/** @import { Offer } from "./composer/types.js" */
/** @import { Hass, State } from "./hass.js" */

const DOMAINS = new Set([
  ...["sensor", "binary_sensor", "number", "counter", "timer", "select", "text", "datetime"],
  ...["input_number", "input_text", "input_select", "input_boolean", "input_datetime"],
  ...["weather", "climate", "cover", "lock", "switch", "person", "zone", "todo"],
]);
/** @type {Record<string, Record<string, Offer["kind"]>>} By domain. */
const ATTRIBUTES = {
  weather: { temperature: "temperature", humidity: "number" },
  climate: { current_temperature: "temperature" },
  calendar: { message: "other", start_time: "moment" },
  sun: { next_rising: "moment", next_setting: "moment" },
};

/**
 * @param {string} domain
 * @param {State} state
 * @returns {Offer["kind"]}
 */
function kindOf(domain, { state, attributes }) {
  const { device_class: kind, unit_of_measurement: unit } = attributes;
  if (domain === "timer") return "timer";
  if (kind === "timestamp" || domain.endsWith("datetime")) return "moment";
  if (unit === "°C" || unit === "°F") return "temperature";
  return state !== "" && Number.isFinite(Number(state)) ? "number" : "other";
}

/** @type {WeakMap<Hass["states"], Offer[]>} */
const known = new WeakMap();

/** @param {Hass} hass */
export function offersOf(hass) {
  const offers = known.get(hass.states) ?? Object.entries(hass.states).flatMap(([name, state]) => {
    const [domain] = name.split(".");
    const label = String(state.attributes.friendly_name ?? name);
    const kind = kindOf(domain, state);
    const isOurs = hass.entities[name]?.platform === "led_sign" && kind === "other";
    const parts = Object.entries(ATTRIBUTES[domain] ?? {}).map(([key, partKind]) => ({
      name: `${name}.${key}`,
      label: `${label}: ${hass.formatEntityAttributeName(state, key)}`,
      now: key in state.attributes ? hass.formatEntityAttributeValue(state, key) : "",
      kind: partKind,
    }));
    if (!DOMAINS.has(domain) || isOurs) return parts;
    return [{ name, label, now: hass.formatEntityState(state), kind }, ...parts];
  });
  known.set(hass.states, offers);
  return offers;
}
