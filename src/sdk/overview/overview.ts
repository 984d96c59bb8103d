import { within } from '../../base/timers.ts';
import { plural } from '../../base/words.ts';
import type { Published } from '../../scenario/library.ts';
import { type Scenario, type Step, stepAddress, stepLink } from '../../scenario/scenario.ts';
import { createShadowRoot, element, mountShadowRoot } from '../dom.ts';
import { FrameQueue } from './frame-queue.ts';
import { FRAME_DONE, FRAME_NAME } from './frame-report.ts';
import { OVERVIEW_CSS } from './overview-css.ts';

const DEVICES = {
  phone: { label: 'Phone', width: 390, height: 720, scale: 0.6 },
  tablet: { label: 'Tablet', width: 820, height: 1100, scale: 0.36 },
  desktop: { label: 'Desktop', width: 1280, height: 800, scale: 0.3 },
};

/** A frame that never reports must not keep the others waiting for ever. */
const FRAME_MS = 60_000;

/** Every step as a live frame. `narrowedTo` is a scenario, a group or a step. */
export function showOverview({ scenarios, problems }: Published, narrowedTo: string): void {
  const isShown = ({ name, steps }: Scenario): boolean =>
    `${name}/`.startsWith(narrowedTo && `${narrowedTo.replace(/\/$/, '')}/`) ||
    steps.some((step) => stepAddress(name, step.name) === narrowedTo);
  const shown = scenarios.filter(isShown);
  const queue = new FrameQueue();
  const page = element('div', { className: 'page' });
  const summary = `${plural(shown.length, 'scenario')}, ${plural(shown.flatMap(({ steps }) => steps).length, 'step')}`;
  const unknown =
    shown.length === 0 &&
    `There is no scenario "${narrowedTo}". There are: ${scenarios.map(({ name }) => name).join(', ') || 'none'}`;

  page.append(
    element(
      'header',
      {},
      element('h1', {}, document.title || 'Scenarios'),
      element('p', {}, summary, ' ', narrowedTo && element('a', { href: '?meta=true' }, 'Show all')),
      devicePicker(page),
    ),
    element(
      'main',
      {},
      ...[...problems, unknown].map(
        (text) => text && element('p', { className: 'problem', role: 'alert' }, text),
      ),
      ...shown.map((scenario) => scenarioSection(scenario, queue)),
    ),
  );
  mountShadowRoot(createShadowRoot(OVERVIEW_CSS)).append(page);
}

/** A frame really has the device's size, so that media queries hold, and is only drawn smaller. */
function devicePicker(page: HTMLElement): HTMLElement {
  const url = new URL(location.href);
  const buttons = Object.entries(DEVICES).map(([name, { label, width, height, scale }]) => {
    const choose = (): void => {
      for (const [key, value] of Object.entries({ width: `${width}px`, height: `${height}px`, scale }))
        page.style.setProperty(`--${key}`, String(value));
      for (const other of buttons) other.ariaPressed = String(other.name === name);
      url.searchParams.set('device', name);
      history.replaceState(null, '', url);
    };
    return element('button', { name, title: `${width} × ${height}`, onclick: choose }, label);
  });
  (buttons.find(({ name }) => name === url.searchParams.get('device')) ?? buttons[0])?.click();
  return element('div', { className: 'devices', role: 'group', ariaLabel: 'Device' }, ...buttons);
}

function scenarioSection(scenario: Scenario, queue: FrameQueue): HTMLElement {
  const { name, description, steps } = scenario;
  return element(
    'section',
    {},
    element('h2', {}, element('a', { href: `?meta=true&scenario=${encodeURIComponent(name)}` }, name)),
    element('p', {}, description),
    element('ol', {}, ...steps.map((step) => stepCard(scenario, step, queue))),
  );
}

function stepCard(scenario: Scenario, step: Step, queue: FrameQueue): HTMLElement {
  const href = stepLink(location.href, scenario.name, step.name);
  const screen = element('div', { className: 'screen' });
  const card = element(
    'li',
    { className: 'waiting' },
    screen,
    element('a', { href }, step.name),
    element('p', {}, step.description),
  );
  queue.add(card, async () => {
    // Inert, so that an app which takes the focus does not scroll the overview.
    const frame = element('iframe', {
      src: href,
      name: FRAME_NAME,
      title: stepAddress(scenario.name, step.name),
      inert: true,
    });
    const done = new Promise<{ detail?: string }>((resolve) =>
      frame.addEventListener(FRAME_DONE, (event) => resolve(event as CustomEvent)),
    );
    card.className = 'playing';
    screen.append(frame);
    const { detail: error } = (await within(FRAME_MS, done)) ?? {
      detail: 'The app did not start in a frame. Do its headers forbid framing?',
    };
    card.className = error ? 'failed' : 'ready';
    if (error) card.append(element('p', { className: 'problem' }, error));
  });
  return card;
}
