// Home Assistant loads this beside its own code, which replaces the registry of custom elements.
// A card that was defined before that would never be found.

customElements.whenDefined("home-assistant").then(() => import("./card.js"));
