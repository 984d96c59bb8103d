import { expect } from 'vitest';
import { call, OPEN, scenarioOf } from '../support/apps.ts';
import { test } from '../support/fixtures.ts';
import { expectText, startToolServer } from '../support/framework-recipes.ts';
import { checkLooks } from '../support/looks.ts';

const ADD = call('Counter', 'add');

// An update of view.js mounts the app again. The soak has the updates of React and Vue that keep the state.
const MAIN = `
  import { startScenarios } from 'faultline/app';
  import { mount } from './view.js';
  let unmount;
  startScenarios({ scenarios: [${JSON.stringify(scenarioOf('count', [OPEN], [ADD], [ADD]))}] }).then(() => (unmount = mount()));
  window.remount = (next = mount) => { unmount(); unmount = next(); };
  import.meta.hot.accept('./view.js', ({ mount }) => remount(mount));`;
const view = (word) => `
  import { register } from 'faultline/app';
  export function mount() {
    let count = 0;
    const line = document.body.appendChild(document.createElement('p'));
    const show = () => void (line.textContent = '${word} ' + count);
    const { unregister } = register('Counter', { add: () => show(count++) });
    show();
    return () => { unregister(); line.remove(); };
  }`;

test('after a hot update that remounts the app, the panel says so or returns to the step', async ({
  cli,
  tab: { page },
  panel,
}) => {
  const stands = (words) => expect.poll(() => panel.atRest()).toBe(words);
  cli.link('vite');
  cli.write(
    'index.html',
    '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/main.js"></script>',
  );
  cli.write('main.js', MAIN);
  cli.write('view.js', view('First'));
  await page.goto(await startToolServer(cli, 'vite', '--host'));
  await panel.click('Scenarios');
  expect(await panel.jump('count', 'step2')).toBe('at step2');

  cli.write('view.js', view('Second'));
  await stands('has left step2');
  await expectText(page, 'Second 0');
  await panel.sees('.scenario .undone', 'The app was remounted');
  expect(await panel.texts('.scenario [aria-current]')).toEqual([]);
  await checkLooks(panel, 'remounted');
  await panel.click('Next step');
  await stands('at step3');
  await expectText(page, 'Second 2');

  await page.reload();
  await panel.sees('.scenario .undone', 'The page was reloaded');
  await panel.click('Return to step');
  await stands('at step3');

  await panel.click('Return to this step after each reload');
  cli.write('view.js', view('Third'));
  await expectText(page, 'Third 2');
  await stands('at step3');
  await panel.click('Return to this step after each reload');

  // As under a dev server whose updates Faultline does not know.
  await page.evaluate('remount()');
  await stands('has left step3');
});
