// The look of the display and the composer, from Home Assistant's theme variables.

export const COMPOSER_STYLES = `
.led-sign {
  --ink: var(--primary-text-color, #1c1c1c);
  --faint: color-mix(in srgb, var(--secondary-text-color, #666) 80%, var(--ink));
  --accent: var(--primary-color, #0277bd);
  --line: var(--divider-color, #8884);
  --paper: var(--card-background-color, #fff);
  --well: color-mix(in srgb, var(--ink) 6%, transparent);
  --tint: color-mix(in srgb, var(--accent) 16%, transparent);
  --warning: var(--warning-color, #ffa600);
  --error: var(--error-color, #db4437);
  --strong: color-mix(in srgb, var(--accent) 68%, black); /* dark enough for white letters */
  --round: 10px;
  container-type: inline-size;
  display: flex;
  flex-direction: column;
  gap: 12px;
  color: var(--ink);
  font-size: 14px;
  line-height: 20px;
}
.led-sign * { box-sizing: border-box; }
.led-sign [hidden] { display: none !important; }
.led-sign :is(button, input, select, textarea) { font: inherit; color: inherit; margin: 0; }
:where(.led-sign) button {
  display: inline-flex;
  align-items: center;
  justify-content: center;
  padding: 0;
  border: 0;
  border-radius: var(--round);
  background: none;
  cursor: pointer;
  touch-action: manipulation;
}
.led-sign :is(:disabled, [aria-disabled=true]:not([data-locks=moved])) {
  opacity: .45;
  cursor: default;
}
.led-sign .actions [data-locks~=pressed] { opacity: .8; }
.led-sign :focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
.led-sign svg {
  flex: none;
  width: 20px;
  height: 20px;
  fill: none;
  stroke: currentColor;
  stroke-width: 2;
  stroke-linecap: round;
  stroke-linejoin: round;
}
.led-sign .close { flex: none; width: 36px; height: 36px; color: var(--faint); }

[data-color=red] { --led: #ff3224; }
[data-color=green] { --led: #2bf04b; }
[data-color=yellow] { --led: #ffd21f; }
[data-color=blue] { --led: #3d6bff; }
[data-color=magenta] { --led: #ff3df0; }
[data-color=cyan] { --led: #2ff0f0; }
[data-color=white] { --led: #fff; }

.display {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  padding: 6px;
  border-radius: var(--round);
  background: #060607;
}
.display > * { grid-area: 1 / 1; }
.display img { width: 100%; max-height: 320px; object-fit: contain; align-self: center; }
.display.drafting { outline: 2px dashed var(--accent); outline-offset: 2px; }
.notice { display: grid; place-content: center; color: #fff; text-align: center; }
.notice b { font-weight: 500; }
.notice small { color: #c4c4c8; overflow-wrap: anywhere; }
.noticed .notice { padding: 12px; border-radius: 6px; background: #000a; }
.noticed.drafting .notice { grid-row: 2; padding: 6px 0 0; }

.tabs { display: flex; flex: none; padding: 2px; border-radius: 16px; background: var(--well); }
.tabs button { gap: 6px; height: 28px; padding: 0 12px; border-radius: 14px; }
.led-sign .tabs [aria-pressed=false] { color: var(--faint); }
.tabs:has(.draft:not([hidden])) [aria-pressed=true] { background: var(--tint); }
.tabs .live::before {
  content: "";
  width: 8px;
  height: 8px;
  border-radius: 50%;
  background: var(--success-color, #43a047);
}
.tabs.noticed:has(.draft[hidden]) { visibility: hidden; }
.tabs.noticed .live::before { background: var(--faint); }

.composer, .editor, .style-bar { display: flex; flex-direction: column; gap: 10px; }
.spare { display: contents; }
.modes, .kinds { display: flex; gap: 2px; }
.led-sign :is(.modes, .kinds) button { min-height: 32px; padding: 0 12px; color: var(--faint); }
.led-sign .kinds button { flex: 1 1 auto; padding: 0 2px; font-size: 13px; }
.led-sign :is(.modes, .kinds) [aria-pressed=true] { background: var(--tint); color: var(--ink); }
.composer-head { display: flex; flex-wrap: wrap; justify-content: end; margin-bottom: -4px; }
.composer-head .modes { margin-right: auto; }
.changing { display: flex; align-items: center; padding-left: 12px; border-radius: var(--round); }
.changing { background: var(--tint); scroll-margin: 48px; }
.during summary { padding: 4px 0; color: var(--faint); cursor: pointer; }
.during small { display: block; margin-top: 4px; color: var(--faint); }
.window { display: grid; grid-template-columns: 1fr 1fr; gap: 6px; }
.wake { display: flex; align-items: center; gap: 8px; }
.wake input { width: 18px; height: 18px; accent-color: var(--accent); }
.text-box { position: relative; border-radius: var(--round); background: var(--well); }
.led-sign .text-box :is(textarea, .copy) {
  padding: 10px 40px 10px 12px;
  font-size: 16px; /* with less, a phone zooms in */
  line-height: 26px;
  letter-spacing: normal;
  white-space: pre-wrap;
  overflow-wrap: break-word;
}
.text-box textarea {
  position: absolute;
  inset: 0;
  width: 100%;
  height: 100%;
  border: 0;
  border-radius: inherit;
  background: none;
  overflow: hidden;
  resize: none;
}
.led-sign .text-box textarea:focus-visible { outline-offset: -2px; }
.text-box textarea::placeholder { color: var(--faint); }
.text-box .close { position: absolute; top: 5px; right: 2px; }
.copy { min-height: 72px; color: transparent; }
.copy :not([data-color=""]) { box-shadow: 0 3px var(--led), 0 4px #0004; }
.text-box:not(:focus-within) .selected { background: var(--tint); }

.tools { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 6px; }
.swatches { display: flex; flex: 1 0 auto; }
.swatches button { flex: 1 0 28px; max-width: 44px; height: 36px; }
.swatches button::before {
  content: "";
  width: 20px;
  height: 20px;
  border-radius: 50%;
  background: var(--led);
  box-shadow: inset 0 0 0 1px #0004;
}
.swatches [aria-pressed=true]::before { outline: 2px solid var(--ink); outline-offset: 2px; }
.places, .tools .opener { display: flex; border-radius: var(--round); background: var(--well); }
.led-sign :is(.places button, .opener) { width: 31px; height: 36px; color: var(--faint); }
.led-sign .opener { width: 36px; font-size: 17px; }
.led-sign :is(.places [aria-pressed=true], .opener[aria-expanded=true]) {
  background: var(--tint);
  color: var(--ink);
}
.symbols {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(36px, 1fr));
  max-height: 134px; /* half of a fourth row shows that there is more */
  padding: 4px;
  overflow-y: auto;
  border: 1px solid var(--line);
  border-radius: var(--round);
  font-size: 18px;
}
.symbols button { height: 36px; }

.fields { display: flex; gap: 6px; }
.field { position: relative; flex: 4 1 0; min-width: 0; }
.field.font_size { flex-grow: 3; }
.field.effect { flex-grow: 5; }
.field span, .field::after { position: absolute; color: var(--faint); pointer-events: none; }
.field span { top: 4px; left: 12px; font-size: 11px; line-height: 16px; white-space: nowrap; }
.field::after {
  content: "";
  top: 26px;
  right: 10px;
  border: 4px solid transparent;
  border-top-color: currentColor;
}
.field.typed::after { display: none; }
.led-sign .field input { padding-right: 8px; cursor: text; }
.field :is(select, input) {
  width: 100%;
  height: 44px;
  padding: 17px 20px 3px 12px;
  border: 0;
  border-radius: var(--round);
  background: var(--well);
  appearance: none;
  text-overflow: ellipsis;
  cursor: pointer;
}
.field option { background: var(--paper); color: var(--ink); }

.actions { display: flex; flex-wrap: wrap; gap: 6px; }
.led-sign .actions button {
  flex: 1 1 0;
  min-width: max-content;
  max-width: 100%;
  min-height: 40px;
  padding: 0 14px;
  border-radius: 20px;
  background: var(--tint);
  font-weight: 500;
}
.led-sign .actions .primary { background: var(--strong); color: #fff; }

.remarks { display: grid; gap: 4px; scroll-margin: 56px; }
.remarks:empty { position: absolute; } /* takes no room, and is still listened to */
.remarks p {
  --kind: var(--accent);
  margin: 0;
  padding: 6px 10px;
  border-left: 3px solid var(--kind);
  border-radius: 4px;
  background: color-mix(in srgb, var(--kind) 12%, transparent);
  font-size: 13px;
  overflow-wrap: anywhere;
}
.remarks .warning { --kind: var(--warning); }
.remarks .error { --kind: var(--error); }

@media (hover: hover) {
  :is(.symbols, .places) button:hover, .close:hover { background: var(--well); }
  .actions button:not([aria-disabled=true]):hover { filter: brightness(.94); }
}
@container (max-width: 439px) {
  .swatches { flex-basis: 100%; justify-content: space-between; }
  .places { flex: 3; }
  .led-sign :is(.places button, .opener) { flex: 1; height: 40px; }
}
@media (forced-colors: active) {
  .swatches button, .copy { forced-color-adjust: none; }
  .led-sign :is(.actions button, .text-box, select, [aria-pressed=true]) { border: 1px solid; }
}
`;
