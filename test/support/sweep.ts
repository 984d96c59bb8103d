import { BrowserSource } from '../../src/node/browser-source.ts';
import { planSweep } from '../../src/node/plan-sweep.ts';
import { SweepRun } from '../../src/node/sweep-run.ts';
import { FAILING } from '../../src/sweep/judge/results.ts';
import { OPEN, scenarioOf } from './apps.ts';

/** Sweeps in this process. Gives each result with all that its verdict rests on. */
export async function sweepInProcess(browserUrl, scenario, baseUrl, settings) {
  const { signal } = new AbortController();
  const source = await BrowserSource.open({ browserUrl });
  try {
    const target = await (await planSweep({ scenario }, { baseUrl }))(source);
    const run = await SweepRun.discover(source, target, { failOn: FAILING, ...settings }, signal);
    const all = [];
    await run.play((result, evidence) => all.push({ result, evidence }), signal);
    return all;
  } finally {
    await source.close();
  }
}

export const SAVED_EVIDENCE = 'test/snapshots';

export const evidenceFileOf = (name) => `${SAVED_EVIDENCE}/${name.replace(/\W+/g, '-')}.json`;

/** Without pictures, and with the test server's port left out. */
export function serializeEvidence(evidence) {
  const text = JSON.stringify(evidence, (key, value) => (key === 'jpeg' ? '' : value));
  return `${text.replace(/127\.0\.0\.1:\d+/g, 'localhost')}\n`;
}

/** A list that cannot take nulls, and a GraphQL save whose failure leaves its button disabled. */
export function serveNotes(server) {
  server.file(
    '/',
    `<!doctype html><link rel="icon" href="data:,"><main><p>Loading</p><button>Save</button></main><script>
    const [text, button] = document.querySelector('main').children;
    const call = (url, init) => fetch(url, init).then((response) => response.ok ? response.json() : Promise.reject());
    call('/api/notes/7').then(({ todos }) => { text.textContent = todos[0]?.title.toUpperCase() ?? 'No notes' }, () => { text.textContent = 'No luck' });
    button.onclick = () => {
      button.disabled = true;
      call('/graphql', { method: 'POST', body: '{"query":"mutation Save { a }"}' }).then(() => { button.textContent = 'Saved' }, () => {});
    };
  </script>`,
  );
  const patiently = (command) => ({ ...command, timeout: 3_600_000 });
  return scenarioOf(
    'notes',
    [OPEN, patiently({ type: 'expect', element: 'p', toBe: 'MILK' })],
    [
      { type: 'click', selectors: ['button'] },
      patiently({ type: 'expect', element: 'button', toBe: 'Saved' }),
    ],
  );
}

export const verdictsOf = (stdout) =>
  JSON.parse(stdout).results.map(({ method, path, operation, fault, verdict }) =>
    [method, path, operation, fault, verdict].filter(Boolean).join(' '),
  );

export const sweepPage = (cli, server, ...flags) =>
  cli.run('sweep', '--base-url', server.origin, '--json', ...flags);
export const serveScript = (server, script, body = '<h1>Shop</h1><p>Open</p><p id="out"></p>') =>
  server.file(
    '/',
    `<!doctype html><link rel="icon" href="data:,">${body}<script type="module">${script}</script>`,
  );
/** Shows what it gets, and says nothing of a failure. */
export const QUIET =
  "fetch('/api/todos').then((response) => response.json()).then(({ todos }) => { out.textContent = todos[0].title }).catch(() => {});";
