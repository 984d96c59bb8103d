import { expect } from 'vitest';

const todos = (...titles) => ({ todos: titles });
const STARTER = ['Open the Faultline panel', 'Fail the list, then reload', 'Hold a save and watch it spin'];

/** What the demo shows at each step of each scenario. */
export const DEMO_STEPS = Object.entries({
  'auth/login.start': { heading: 'Welcome back' },
  'auth/login.submitting': { heading: 'Welcome back', busy: 'Signing in' },
  'auth/login.signed-in': todos(...STARTER),
  'auth/login-error.start': { heading: 'Welcome back' },
  'auth/login-error.submitting': { heading: 'Welcome back', busy: 'Signing in' },
  'auth/login-error.error': { heading: 'Welcome back', problem: 'Something went wrong on our side (500).' },
  'auth/wrong-password.start': { heading: 'Welcome back' },
  'auth/wrong-password.refused': { heading: 'Welcome back', problem: 'Wrong email or password.' },
  'todos/list.loading': { busy: 'Loading todos' },
  'todos/list.loaded': todos(
    'Reply to Sam about the venue, the caterer and whether the band needs a stage',
    'Renew the domain',
    'Water the plants',
    'Book the dentist',
    'Read the incident report',
    'Buy milk',
  ),
  'todos/list-error.error': { problem: 'The server cannot be reached. Check your connection.' },
  'todos/list-error.recovered': todos(...STARTER),
  'todos/first-todo.empty': { nothing: true },
  'todos/first-todo.adding': { nothing: true, busy: 'Adding' },
  'todos/first-todo.added': todos('Buy milk'),
  'todos/save-error.start': todos(...STARTER),
  'todos/save-error.saving': { ...todos(...STARTER), busy: 'Saving' },
  'todos/save-error.error': {
    ...todos(...STARTER),
    problem: 'Not saved. Something went wrong on our side (503).',
  },
  'todos/plan-cut.start': todos(...STARTER),
  'todos/plan-cut.cut': { ...todos(...STARTER), problem: 'The plan broke off before it was finished.' },
}).map(([address, screen]) => {
  const [scenario, step] = address.split('.');
  return { address, scenario, step, screen: { heading: 'Today', todos: [], nothing: false, ...screen } };
});

export const readDemoScreen = (frame) =>
  frame.evaluate(() => ({
    heading: document.querySelector('h1')?.textContent,
    todos: [...document.querySelectorAll('.todos label')].map((label) => label.textContent),
    nothing: document.querySelector('.nothing') !== null,
    busy: document.querySelector('[role=progressbar]')?.ariaLabel,
    problem: document.querySelector('.problem span')?.textContent,
  }));

export async function jumpThrough({ page, panel }, demo, steps) {
  await page.goto(demo.url);
  await panel.click('Scenarios');
  for (const { address, scenario, step, screen } of steps) {
    expect(await panel.jump(scenario, step), address).toBe(`at ${step}`);
    expect(await readDemoScreen(page), address).toEqual(screen);
  }
}

/** Sweeps one of the demo's scenarios, which must show no flaw. Gives each result as a line. */
export async function sweepDemo(cli, demo, ...flags) {
  const { code, stdout } = await cli.run(
    'sweep',
    '--base-url',
    demo.url,
    '--workers',
    '3',
    '--json',
    ...flags,
  );
  expect(code).toBe(0);
  return JSON.parse(stdout).results.map(
    ({ method, path, fault, verdict }) => `${method} ${path} ${fault} ${verdict}`,
  );
}
