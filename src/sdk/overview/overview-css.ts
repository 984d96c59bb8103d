export const OVERVIEW_CSS = `
  * { box-sizing: border-box; margin: 0; }
  .page {
    position: fixed; z-index: 2147483647; inset: 0; overflow: auto; color-scheme: light dark;
    background: light-dark(#f5f6f8, #17191e); color: light-dark(#1b1f27, #e6e8ec); font: 14px / 1.45 system-ui, sans-serif;
    --line: light-dark(#d9dde4, #353a45); --card: light-dark(#fff, #22252c); --accent: light-dark(#2b50d0, #9db4ff);
  }
  header {
    position: sticky; z-index: 2; top: 0; display: flex; flex-wrap: wrap; align-items: baseline; gap: 4px 14px;
    padding: 12px 24px; border-bottom: 1px solid var(--line); background: var(--card);
  }
  h1 { font-size: 18px; }
  h2 { font-size: 16px; }
  p { color: light-dark(#555d6b, #a9b0bc); }
  a { color: var(--accent); }
  h2 a { color: inherit; text-decoration: none; }
  .devices { display: flex; gap: 2px; margin-left: auto; padding: 2px; border: 1px solid var(--line); border-radius: 8px; }
  button { padding: 4px 12px; border: 0; border-radius: 6px; background: none; color: inherit; font: inherit; cursor: pointer; }
  button[aria-pressed="true"] { background: var(--accent); color: var(--card); }
  main { display: grid; gap: 32px; padding: 24px; }
  ol { display: flex; flex-wrap: wrap; gap: 20px; margin-top: 12px; padding: 0; list-style: none; counter-reset: step; }
  li { position: relative; width: calc(var(--width) * var(--scale)); counter-increment: step; }
  li > a { font-weight: 600; text-decoration: none; }
  li > a::before { content: counter(step) ". "; }
  li > a::after { position: absolute; inset: 0; content: ""; }
  li p { font-size: 13px; overflow-wrap: anywhere; }
  .screen {
    height: calc(var(--height) * var(--scale)); margin-bottom: 8px; overflow: clip; border-radius: 10px;
    outline: 1px solid var(--line); background: var(--card);
  }
  li:hover .screen { outline: 2px solid var(--accent); }
  .failed .screen { outline: 2px solid #d93025; }
  iframe { width: var(--width); height: var(--height); border: 0; background: #fff; color-scheme: normal; scale: var(--scale); transform-origin: 0 0; }
  .playing iframe { opacity: 0.3; }
  .problem { color: light-dark(#b3261e, #ffb0a8); }`;
