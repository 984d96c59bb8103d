import { expect } from 'vitest';
import { test } from '../support/fixtures.ts';
import { checkLooks } from '../support/looks.ts';
import { serveNotes } from '../support/sweep.ts';

const SLOW = { timeout: 600_000 };

test('the panel sweeps chosen endpoints and faults, shows a result in the tab, and saves it', async ({
  tab,
  panel,
  server,
}) => {
  const scenario = serveNotes(server);
  await panel.import(JSON.stringify(scenario), 'notes.json');
  await panel.click('Sweep', { within: '.tabs' });
  await panel.choose('What to sweep', 'notes');
  await panel.click('Find endpoints');
  await expect
    .poll(() => panel.texts('.choices fieldset:first-child label'), SLOW)
    .toEqual(['GET /api/notes/:id', 'POST /graphql Save']);
  for (const fault of ['status-401', 'offline', 'malformed-json', 'empty-arrays', 'reorder', 'double-submit'])
    await panel.click(fault);
  await panel.sees('.choices', 'No API call reaches the server');
  await panel.click('Sweep', { within: '.choices' });
  await expect.poll(() => panel.text('.sweeping'), SLOW).toMatch(/of 4 runs, about \d+ s left/);
  await expect.poll(() => panel.text('.sweeping'), SLOW).toBe('');
  expect(await panel.texts('.verdicts td')).toEqual(['changed', 'crash', 'stuck', 'unchanged']);
  expect(await panel.texts('section > .results .tag')).toEqual(['crash', 'stuck']);
  await panel.click('crash', { within: '.choices' });
  expect(await panel.texts('.verdicts .flaw')).toEqual(['stuck']);
  await checkLooks(panel, 'sweep');

  const isStuck = () =>
    tab.page.$eval('button', ({ disabled, textContent }) => disabled && textContent === 'Save');
  const stuck = { within: '.results li', having: 'stuck' };
  await panel.click('Show in the tab', stuck);
  expect([await panel.atRest(), await isStuck(), server.calls('/graphql').length]).toEqual([
    'at under status-500',
    true,
    1,
  ]);
  await panel.click('Stop');
  await panel.click('Save as scenario', stuck);
  await panel.sees('.toast', 'Saved in Scenarios');
  await panel.dismissToast();
  expect(await panel.download(() => panel.click('Contact sheet'))).toContain('data:image/jpeg');
  await panel.click('Other formats');
  expect(await panel.download(() => panel.click('JUnit'))).toContain('failures="1"');
  await panel.click('crash', { within: '.choices' });
  await panel.click('Scenarios');
  expect(await panel.jump('notes: POST graphql Save status-500', 'under status-500')).toBe(
    'at under status-500',
  );
  expect(await isStuck()).toBe(true);
});

test('the panel sweeps a plain reload, keeps the tab to itself, and can be canceled', async ({
  tab,
  panel,
  server,
}) => {
  serveNotes(server);
  await panel.click('Sweep', { within: '.tabs' });
  await panel.choose('What to sweep', 'Reload this page');
  await panel.click('Find endpoints');
  await expect
    .poll(() => panel.texts('.choices fieldset:first-child label'), SLOW)
    .toEqual(['GET /api/notes/:id']);
  await panel.click('Sweep', { within: '.choices' });
  await expect.poll(() => panel.texts('.results li'), SLOW).not.toEqual([]);
  await panel.click('Record');
  await panel.sees('.toast', 'A sweep is using the tab');
  await panel.click('Cancel');
  await panel.sees('.sweep', 'The sweep was canceled');
  expect((await panel.texts('.verdicts button')).length).toBeLessThan(6);
  expect(await panel.text('.results')).not.toContain('inconclusive');
  await expect.poll(() => tab.page.$eval('p', ({ textContent }) => textContent).catch(String)).toBe('MILK');
});

test('the panel lists what it leaves out, ignores what it is told to, and never costs the user their sign-in', async ({
  tab,
  panel,
  server,
}) => {
  server.file('/view.html', '<p>View</p>');
  server.file(
    '/',
    `<!doctype html><link rel="icon" href="data:,"><h1>Shop</h1><p id="out"></p><p id="offer"></p><script type="module">
    const signIn = () => { localStorage.clear(); out.innerHTML = '<input type="password">' };
    const load = (url, box) => fetch(url).then((response) => {
      if (response.ok) box.textContent = url;
      if (response.status === 401) signIn(history.pushState(null, '', '/login'));
    });
    if (!localStorage.token) signIn();
    else await fetch('/view.html').then(() => load('/api/me', out)).then(() => load('/api/offer', offer));
    </script>`,
  );
  await panel.click('Sweep', { within: '.tabs' });
  await panel.choose('What to sweep', 'Reload this page');
  await panel.click('Find endpoints');
  await panel.sees('.sweep .notice', 'All that was found is a login page');

  await expect.poll(() => tab.page.evaluate('localStorage.token = "abc"').catch(String)).toBe('abc');
  await panel.fill('Ignore', '#offer');
  await panel.click('Find endpoints');
  await expect
    .poll(() => panel.texts('.choices details label'), SLOW)
    .toEqual(['GET /view.html (static file)']);
  for (const fault of ['offline', 'malformed-json', 'null-fields', 'empty-arrays', 'reorder'])
    await panel.click(fault);
  await panel.click('Sweep', { within: '.choices' });
  await expect
    .poll(() => panel.texts('.verdicts td'), SLOW)
    .toEqual(['blank', 'changed', 'unchanged', 'changed']);
  await expect.poll(() => panel.text('.sweeping'), SLOW).toBe('');
  await expect
    .poll(() => tab.page.evaluate('[out.textContent, { ...localStorage }]').catch(String))
    .toEqual(['/api/me', { token: 'abc' }]);
  await panel.fill('Ignore', '');
});
