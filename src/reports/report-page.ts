import { Markup, markup } from './markup.ts';

const CSS = new Markup(`
  :root { color-scheme: light dark; --line: light-dark(#d9dde4, #353a45); --card: light-dark(#fff, #22252c); --bad: light-dark(#b3261e, #ffb0a8); }
  * { box-sizing: border-box; margin: 0; }
  body { padding: 24px; background: light-dark(#f5f6f8, #17191e); color: light-dark(#1b1f27, #e6e8ec); font: 14px / 1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
  h1 { font-size: 22px; }
  h2 { margin-top: 28px; font-size: 16px; }
  h3 { font-size: 14px; }
  p { color: light-dark(#555d6b, #a9b0bc); }
  a { color: light-dark(#2b50d0, #9db4ff); }
  .cards { display: grid; gap: 16px; grid-template-columns: repeat(auto-fill, minmax(min(var(--card-width, 420px), 100%), 1fr)); margin-top: 10px; padding: 0; list-style: none; }
  .cards > li { padding: 10px; border: 1px solid var(--line); border-radius: 10px; background: var(--card); }
  .shots { display: flex; align-items: start; gap: 8px; margin-bottom: 8px; }
  .shots a { min-width: 0; }
  img { display: block; width: 100%; height: auto; border-radius: 4px; outline: 1px solid var(--line); }
  .tag { display: inline-block; margin: 4px 4px 0 0; padding: 0 7px; border-radius: 4px; background: light-dark(#e6ecfb, #2c3654); font-size: 12px; }
  .bad { color: var(--bad); }
  .tag.bad { background: light-dark(#fceeed, #4e3534); }`);

/** A static page that can run no script and load nothing from elsewhere. */
export function reportPage(title: string, summary: Markup | string, body: Markup[], ownCss?: Markup): string {
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src 'self' file: data:">
<title>${title}</title>
<style>${CSS}${ownCss}</style>
<main>
<h1>${title}</h1>
<p>${summary}</p>
${body}
</main>
</html>
`.text;
}
