import { build } from 'esbuild';

const built = new Map();

/** Bundles one of `test/apps` or else `options.stdin`, minified and split as a real build would be. */
export async function bundle(entry, options = {}) {
  const key = JSON.stringify([entry, options]);
  const settings = {
    bundle: true,
    minify: true,
    splitting: true,
    format: 'esm',
    target: 'es2022',
    write: false,
    outdir: '/',
    entryNames: 'app',
  };
  // React's checks in StrictMode exist only in its development build.
  if (!built.has(key))
    built.set(
      key,
      build({
        entryPoints: entry ? [`test/apps/${entry}`] : [],
        define: { 'process.env.NODE_ENV': '"development"' },
        ...settings,
        ...options,
      }),
    );
  return (await built.get(key)).outputFiles;
}

const STRICT_CSP =
  "default-src 'none'; script-src 'self'; connect-src 'self' http://127.0.0.1:*; frame-src 'self'; img-src data:; require-trusted-types-for 'script'";

/** Serves an app at these paths, with these scenarios published. */
export async function serveApp(
  server,
  entry,
  { scenarios = [], strict = false, options = {}, paths = ['/', '/next'] } = {},
) {
  for (const { path, text } of await bundle(entry, options)) server.file(path, text);
  server.file('/scenarios.js', `export default ${JSON.stringify(scenarios)}`);
  const page =
    '<!doctype html><html lang="en"><link rel="icon" href="data:,"><title>App</title><main></main><script type="module" src="/app.js"></script>';
  for (const path of paths) server.file(path, page, strict ? { 'Content-Security-Policy': STRICT_CSP } : {});
}

export const scenarioOf = (name, ...steps) => ({
  format: 'faultline.scenario',
  version: 1,
  name,
  steps: steps.map((commands, index) => ({ name: `step${index + 1}`, do: commands })),
});

export const OPEN = { type: 'navigate', url: '/' };
export const call = (component, method, args = [], more = {}) => ({
  type: 'call',
  component,
  method,
  args,
  ...more,
});
export const is = (path, toEqual) => ({ type: 'expect', value: { $ref: path }, toEqual });

/** Opens a step by its link, and gives `ready` or what the banner says went wrong. */
export async function openLink(page, url) {
  await page.goto(url);
  await page.waitForSelector('html[data-faultline]');
  return page.evaluate(() =>
    document.documentElement.dataset.faultline === 'ready'
      ? 'ready'
      : document.querySelector('faultline-host').shadowRoot.querySelector('p').textContent,
  );
}
