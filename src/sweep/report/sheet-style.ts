import { Markup } from '../../reports/markup.ts';

export const SHEET_CSS = new Markup(`
  main { max-width: 1280px; margin: auto; }
  code, pre, tbody th { font: 12px / 1.5 ui-monospace, monospace; }
  pre { margin-top: 6px; white-space: pre-wrap; }
  summary { cursor: pointer; }
  summary h2 { display: inline; }
  main > details { margin-top: 28px; }
  .notice { margin-top: 12px; padding: 8px 12px; border-radius: 6px; background: light-dark(#fef3d0, #4a3f1c); color: inherit; }
  .grid { margin-top: 16px; overflow-x: auto; }
  table { border-collapse: collapse; background: var(--card); }
  th, td { padding: 3px 10px; border: 1px solid var(--line); text-align: left; }
  thead th, td { white-space: nowrap; }
  tbody th { min-width: 200px; }
  td a { color: inherit; text-decoration: none; }
  td a:hover { text-decoration: underline; }
  td.flaw { background: light-dark(#fceeed, #4e3534); color: var(--bad); font-weight: 600; }
  td.unsure { background: light-dark(#fef3d0, #4a3f1c); }
  td.harmless { color: light-dark(#555d6b, #a9b0bc); }
  article { margin-top: 12px; padding: 12px 14px; border: 1px solid var(--line); border-radius: 10px; background: var(--card); }
  article:target { outline: 2px solid light-dark(#2b50d0, #9db4ff); }
  article h3 .tag { margin: 0 6px 0 0; }
  article ul, main > details > ul { margin: 6px 0; padding-left: 18px; }
  .pair { display: grid; grid-template-columns: 1fr 1fr; gap: 0 10px; margin: 10px 0; }
  figure { display: grid; grid-row: span 3; grid-template: subgrid / minmax(0, 1fr); align-items: start; }
  .timeline { margin: 2px 0 8px 6px; padding: 0; border-left: 2px solid var(--line); font-size: 12px; list-style: none; }
  .timeline li { position: relative; padding-left: 14px; }
  .timeline li::before { content: '●'; position: absolute; left: -8px; width: 14px; background: var(--card); text-align: center; }
  .timeline .request::before { content: '↑'; }
  .timeline .response::before { content: '↓'; }
  .timeline .cut::before { content: '✕'; }
  .timeline .nothing::before { content: '○'; }
  .timeline li:has(b) { color: var(--bad); }
  figcaption { margin-bottom: 2px; overflow: hidden; font-size: 12px; text-overflow: ellipsis; white-space: nowrap; }
  .zoom { display: block; max-height: 440px; padding: 4px; overflow: auto; border: 1px solid var(--line); border-radius: 4px; cursor: zoom-in; }
  .zoom input { position: fixed; opacity: 0; }
  .zoom:has(:focus-visible) { outline: 2px solid light-dark(#2b50d0, #9db4ff); }
  .zoom:has(:checked) { position: fixed; inset: 0; z-index: 1; max-height: none; padding: 16px; border: 0; background: #000d; cursor: zoom-out; }
  .picture { position: relative; display: block; margin: auto; }
  .picture img { border-radius: 0; outline: 0; }
  .picture i { position: absolute; outline: 2px solid #e5243b; outline-offset: 2px; }
  .clean .picture i { outline: 2px dashed #1a73e8; }`);
