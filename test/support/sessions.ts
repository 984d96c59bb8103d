import validator from 'har-validator';
import { expect } from 'vitest';
import { PLAYWRIGHT_LAUNCH } from './plain-browser.ts';

export const harEntry = (method, url, status, text = '', more = {}) => ({
  startedDateTime: '2026-01-01T00:00:00.000Z',
  time: 1,
  _resourceType: 'fetch',
  ...more,
  request: { method, url: new URL(url, 'https://recorded.invalid').href, headers: [], ...more.request },
  response: {
    status,
    headers: [],
    content: { size: text.length, mimeType: 'text/plain', text },
    ...more.response,
  },
});

export const harOf = (...entries) =>
  JSON.stringify({ log: { version: '1.2', creator: { name: 'Other', version: '1' }, entries } });

export async function expectValidHar(text) {
  expect(
    await validator.har(JSON.parse(text)).then(
      () => [],
      ({ errors }) => errors,
    ),
  ).toEqual([]);
}

/** Resolves when the page has reloaded under the recorder. */
export async function startRecording({ page }, view) {
  await Promise.all([page.waitForNavigation(), view.click('Record')]);
  await view.find('Stop recording');
}

export async function stopRecording(panel) {
  await panel.click('Stop recording');
  await panel.sees('.session .scenario', 'open');
}

/** Gives the file, and what the dialog said before saving. */
export async function exportSession(panel, format, { redact = true } = {}) {
  await panel.click('Export', { within: '.session' });
  await panel.choose('Format', format);
  if (!redact) await panel.click('Redact secrets');
  await panel.find('Save');
  const notes = await panel.texts('dialog .notes li');
  return { notes, text: await panel.download(() => panel.submit('Save')) };
}

export const sessionSteps = (panel) => panel.texts('.session .step button');

export const commandsOf = (scenarioText) => JSON.parse(scenarioText).steps.flatMap((step) => step.do);

/** Runs a test file with Playwright's own runner, in a folder that has nothing else. */
export async function runPlaywright(cli, source, env = {}) {
  cli.link('@playwright/test');
  cli.write('exported.spec.js', source);
  cli.write(
    'playwright.config.js',
    `export default ${JSON.stringify({ timeout: 120_000, use: { launchOptions: PLAYWRIGHT_LAUNCH } })}`,
  );
  cli.write('package.json', { type: 'module' });
  Object.assign(cli.env, env);
  const { code, stdout, stderr } = await cli.exec(
    process.execPath,
    'node_modules/@playwright/test/cli.js',
    'test',
  );
  expect(code, `${stdout}${stderr}\n${source}`).toBe(0);
}

/** A sweep's clean run, of which nothing is known but this. */
export const cleanRun = (more = {}) => ({
  calls: [],
  actions: [],
  links: [],
  points: [],
  blockingCalls: [],
  exceptions: [],
  ...more,
});
