import { expect } from 'vitest';
import { TESTS_ALL } from './sample.ts';
import { exportSession, sessionSteps, startRecording, stopRecording } from './sessions.ts';

/** A page whose script is a module, and can `show` lines in its `<output>`. */
export const appPage = (script, body = '') =>
  `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">${body}<output></output>
  <script>const show = (...words) => document.querySelector('output').append(words.join(' ') + '; ')</script>
  <script type="module">${script}</script>`;

export const screenOf = ({ page }) =>
  page.evaluate(() => document.querySelector('output').textContent.trim()).catch(String);

export const shows = (tab, text) => expect.poll(() => screenOf(tab)).toBe(text);

export const json = (response, value, headers = {}) =>
  response.writeHead(200, { 'Content-Type': 'application/json', ...headers }).end(JSON.stringify(value));

/** Records what `act` does in the real panel, and gives the file as the defaults export it. */
export async function record(tab, act) {
  await startRecording(tab, tab.panel);
  await act();
  await stopRecording(tab.panel);
  return (await exportSession(tab.panel, 'Session (HAR)')).text;
}

/** Imports a session, and jumps to its last step. A blank tab asks first, which it `allows`. */
export async function playInPanel(panel, har, { allows = false } = {}) {
  const countSessions = async () => (await panel.texts('.session-list li')).length;
  const before = await countSessions();
  await panel.import(har, 'travelled.har');
  // Until the list has the new session, an earlier one is on show.
  await expect.poll(countSessions).toBeGreaterThan(before);
  await panel.sees('.session .scenario', 'open');
  const last = (await sessionSteps(panel)).at(-1);
  await panel.click(last, { within: '.session .scenario' });
  if (allows) await panel.click('Allow for this site');
  expect(await panel.atRest()).toBe(`at ${last}`);
}

/** The session, with more commands at its end. */
export function followedBy(har, ...commands) {
  const { log } = JSON.parse(har);
  log._faultline.events.push(
    ...commands.map((command) => ({ kind: 'command', at: Date.now() + 60_000, command })),
  );
  return JSON.stringify({ log });
}

export const expectScreen = (text) => ({
  type: 'expect',
  expression: `document.querySelector('output').textContent.trim()`,
  toBe: text,
  timeout: 30_000,
});

/** Gives the result of `faultline run`, which has to end on this screen. */
export async function playWithCommand(cli, har, text, ...flags) {
  const { stdout, stderr } = await cli.run(
    'run',
    cli.write('travelled.har', followedBy(har, expectScreen(text))),
    '--json',
    ...flags,
  );
  expect(stdout, stderr).toContain('"results"');
  const [result] = JSON.parse(stdout).results;
  expect(result.failure).toBeUndefined();
  return result;
}

/**
 * The file alone, with no server, leads to the screen that the tab shows now: in the panel and with the command. Both
 * play it through the same code, so `npm test` may take the one that `sampledOn` names.
 */
export async function expectToTravel({ tab, cli, server }, har, { sampledOn = undefined } = {}) {
  const playsOn = (host) => TESTS_ALL || (sampledOn ?? host) === host;
  const recorded = await screenOf(tab);
  server.close();
  const result = playsOn('command') ? await playWithCommand(cli, har, recorded) : undefined;
  if (result) expect(result.misses).toEqual([]);
  if (playsOn('panel')) {
    await tab.page.evaluate(() => document.querySelector('output').replaceChildren());
    await playInPanel(tab.panel, har);
    await shows(tab, recorded);
  }
  return result;
}
