// The look of the board's editor.

export const BOARD_STYLES = `
.board .hint { margin: 0; color: var(--faint); font-size: 13px; }
.starts { display: grid; grid-template-columns: repeat(auto-fit, minmax(96px, 1fr)); gap: 6px; }
.led-sign .starts button { min-height: 48px; padding: 4px 8px; background: var(--well); }
.term { display: flex; align-items: center; gap: 6px; }
.term .chosen { flex: 1; }
.term > span { flex: none; color: var(--faint); }
.grid, .cell-editor, .rules, .picker, .terms, .sheet { display: grid; gap: 6px; }
:is(.grid, .cell-editor, .rules, .picker, .terms, .sheet) > * { min-width: 0; }
.grid .row { display: flex; flex-wrap: wrap; gap: 4px; }
.led-sign .cell {
  flex: 1 1 48px;
  gap: 6px;
  min-width: 0;
  height: 36px;
  padding: 0 8px;
  background: var(--well);
}
.cell span, :is(.offers, .chosen) b {
  overflow: hidden;
  text-overflow: ellipsis;
  white-space: nowrap;
}
.cell:not([data-color=""])::before {
  content: "";
  flex: none;
  width: 8px;
  height: 8px;
  border-radius: 50%;
  background: var(--led);
  box-shadow: 0 0 0 1px #0004;
}
.led-sign .cell:not(.text) { font-style: italic; }
.led-sign .cell.unbound { border: 1px dashed var(--faint); background: none; color: var(--faint); }
.led-sign .cell[aria-pressed=true] { box-shadow: inset 0 0 0 2px var(--accent); color: var(--ink); }
.links { display: flex; flex-wrap: wrap; justify-content: space-between; margin: -6px 0 -4px; }
.led-sign .link {
  flex: none;
  justify-self: start;
  gap: 4px;
  min-height: 36px;
  padding: 0 8px;
  color: color-mix(in srgb, var(--accent) 55%, var(--ink));
  font-weight: 500;
}
.sheet { padding: 8px; border: 1px solid var(--line); border-radius: 14px; }
.board .fields { flex-wrap: wrap; align-items: center; }
.board .fields:empty { display: none; }
.board .field { flex: 1 1 84px; }
.board .rule { flex-wrap: nowrap; gap: 4px; }
.board .rule .field { flex-basis: 0; }
.board .rule :is(select, input) { padding-inline: 8px 4px; }
.board .rule span { left: 8px; }
.board .rule .field::after { display: none; }
.led-sign .rule .close { width: 28px; }
.board [aria-invalid=true] { box-shadow: inset 0 0 0 2px var(--error); }
.flaw { margin: 2px 0 0; padding-left: 8px; border-left: 3px solid var(--warning); }
.offers { display: grid; max-height: 162px; overflow-y: auto; }
.led-sign :is(.offers button, .chosen) {
  justify-content: space-between;
  gap: 12px;
  min-width: 0;
  min-height: 36px;
  padding: 0 12px;
}
.led-sign .offers :focus-visible { outline-offset: -2px; }
.led-sign .chosen { min-height: 44px; background: var(--well); }
:is(.offers, .chosen) b { font-weight: 400; }
:is(.offers, .chosen) small { flex: none; max-width: 45%; overflow: hidden; white-space: nowrap; }
:is(.offers, .chosen) small { color: var(--faint); font-size: 13px; }
.led-sign .yaml {
  width: 100%;
  height: 160px;
  padding: 8px;
  border: 0;
  border-radius: var(--round);
  background: var(--well);
  font: 12px/16px monospace;
  white-space: pre;
}
@media (hover: hover) { .led-sign :is(.offers button, .link):hover { background: var(--well); } }
`;
