// The look of what a panel has beside the composer.

export const PANEL_STYLES = `
.led-sign { padding: 12px 16px 16px; outline: 0; }
.led-sign.picture-only { gap: 0; padding: 0; }
.picture-only header { padding: 8px 16px; }
.picture-only .display { border-radius: 0; }

header { display: flex; align-items: center; gap: 12px; min-height: 32px; }
h2, .words { min-width: 0; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
h2 { flex: 1; margin: 0; font-size: 16px; font-weight: 500; line-height: 24px; }

.panel, .controls { display: flex; flex-direction: column; gap: 12px; }
.notices { max-height: 232px; margin: 0; padding: 8px 0 0; overflow-y: auto; list-style: none; }
.notices { border-top: 1px solid var(--line); }
.notices.gone { color: var(--faint); }
.notices li { display: flex; align-items: center; gap: 10px; min-height: 36px; }
.notices .close + .close { margin-left: -10px; }
.notices .close:focus-visible { outline-offset: -2px; }
.kind {
  flex: none;
  min-width: 60px;
  padding: 1px 8px;
  border-radius: 6px;
  background: var(--well);
  color: var(--faint);
  font-size: 12px;
  text-align: center;
}
.alert .kind { background: color-mix(in srgb, var(--error) 72%, black); color: #fff; }
.notices :is(.waiting, .ended) .words { color: var(--faint); }
.words { flex: 1; }
.words small { display: block; color: var(--faint); font-size: 12px; white-space: normal; }

.controls { padding-bottom: 12px; border-bottom: 1px solid var(--line); }
.question { padding: 8px 20px 20px; border: 1px solid var(--line); border-radius: 16px; }
.question { max-width: min(90vw, 420px); background: var(--paper); color: var(--ink); }
.question::backdrop { background: #0009; }
.power { display: flex; align-items: center; justify-content: flex-end; gap: 16px; }
.brightness { display: flex; flex: 1; align-items: center; gap: 8px; color: var(--faint); }
.brightness input { flex: 1; width: 0; height: 32px; margin: 0; accent-color: var(--accent); }
.percent { min-width: 36px; font-variant-numeric: tabular-nums; }
.screen { flex: none; gap: 8px; height: 36px; }
.screen::after {
  content: "";
  width: 40px;
  height: 22px;
  border-radius: 11px;
  background: radial-gradient(circle, var(--paper) 7.5px, transparent 8.5px) left / 22px no-repeat;
  background-color: var(--faint);
  forced-color-adjust: none;
}
.screen[aria-checked=true]::after { background-color: var(--accent); background-position: right; }
`;
