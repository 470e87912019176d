// Stands in for Home Assistant's frontend. conftest.py answers through window.ask.

const events = new EventTarget();
const subscribers = new Set();

async function callWS(message) {
  const { result, error } = await window.ask(message);
  if (error) throw error;
  return result;
}

const connection = {
  async subscribeMessage(callback, message) {
    const view = await callWS(message);
    subscribers.add(callback);
    callback(view);
    return async () => {
      subscribers.delete(callback);
      await callWS({ type: "unsubscribe_events" });
    };
  },
  addEventListener: (name, listener) => events.addEventListener(name, listener),
  removeEventListener: (name, listener) => events.removeEventListener(name, listener),
};

const hass = {
  connection,
  callWS,
  states: {},
  formatEntityState: ({ state }) => state,
  formatEntityAttributeName: (_, name) => name,
  formatEntityAttributeValue: ({ attributes }, name) => String(attributes[name]),
  entities: {
    "image.door": { platform: "demo" },
    "text.gate_text": { platform: "led_sign" },
    "image.gate_preview": { platform: "led_sign" },
  },
  async loadBackendTranslation() {
    const { exceptions } = await callWS({ type: "translations", language: this.language });
    return (path, values) =>
      exceptions[path.split(".")[3]].message.replace(/{(\w+)}/g, (_, name) => values[name]);
  },
};

window.home = {
  hass,
  tell: (view) => subscribers.forEach((callback) => callback(view)),
  fire(name) {
    if (name === "disconnected") subscribers.clear();
    events.dispatchEvent(new Event(name));
  },
  async mount(config, language, count = 1) {
    await customElements.whenDefined("led-sign-card");
    const cards = Array.from({ length: count }, () => {
      const card = document.createElement("led-sign-card");
      card.setConfig(config);
      card.hass = { ...hass, language };
      return card;
    });
    document.body.replaceChildren(...cards);
  },
};

customElements.define("home-assistant", class extends HTMLElement {});
