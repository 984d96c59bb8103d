import type { CommandOf } from '../../scenario/command-schema.ts';
import { brief } from '../../scenario/expectations.ts';
import type { Selectors } from '../../scenario/recorder-schema.ts';
import type { Omissions } from './omissions.ts';
import { indent, literal } from './playwright-literals.ts';
import { NAMED_ROLES, translateSelectors } from './playwright-selectors.ts';

/** Put into a test only if it uses them. */
export const ELEMENT_HELPERS: Record<string, string> = {
  findElement: `/** Waits until one of the locators finds an element that is rendered. The earlier ones are the more trusted. */
async function findElement(locators) {
  const candidates = [locators].flat().map((locator) => locator.first());
  const isRendered = (locator) => locator.evaluateAll(([element]) => element?.getClientRects().length).catch(() => false);
  const search = async () => {
    for (const locator of candidates) if (await isRendered(locator)) return locator;
  };
  let found;
  await expect(async () => {
    found = await search();
    // The element may have come just after its better locators were tried.
    if (found && found !== candidates[0]) found = await search();
    if (!found) throw new Error(\`Found no element for \${candidates.join(' or ')}\`);
  }).toPass({ intervals: [50] });
  return found;
}`,
  firstWithMatches: `async function firstWithMatches(locators) {
  for (const locator of [locators].flat()) if (await locator.count()) return locator;
  return [locators].flat()[0];
}`,
  byName: `/** What Chrome would give this accessible name, whatever its role. */
function byName(scope, name) {
  const roles = '${NAMED_ROLES}';
  const withText = scope.getByText(name, { exact: true });
  return [
    ...roles.split(' ').map((role) => scope.getByRole(role, { name, exact: true })),
    scope.getByLabel(name, { exact: true }),
    scope.locator('summary, summary *, dt, a:not([href])').and(withText),
    scope.locator('abbr, iframe').and(scope.getByTitle(name, { exact: true })),
    scope.locator(\`[aria-placeholder=\${JSON.stringify(String(name))}]\`),
  ].reduce((all, one) => all.or(one)).filter({ visible: true });
}`,
  clickOn: `/** \`at\` is where the click was recorded. If that is no longer on the element, the click goes to its middle. */
async function clickOn(locators, { at, ...options } = {}) {
  const target = await findElement(locators);
  const aim = await target.evaluate((element, at) => {
    // A styled checkbox lies under its own label, which Playwright would take for something in the way.
    const force = element.matches('input:enabled:is([type=checkbox], [type=radio])');
    if (!at || element.matches('html, body')) return { force, position: at };
    element.scrollIntoViewIfNeeded?.();
    const { x, y, width, height } = element.getBoundingClientRect();
    const hit = element.getRootNode().elementFromPoint(x + at.x, y + at.y);
    const misses = Math.min(at.x, at.y) < 1 || at.x > width - 1 || at.y > height - 1 || (hit !== element && hit?.contains(element));
    return misses ? { force } : { force, position: { x: at.x - element.clientLeft, y: at.y - element.clientTop } };
  }, at);
  await target.click({ ...aim, ...options });
}`,
  changeField: `/** Recorder has one step for typing, for choosing an option and for ticking a box. */
async function changeField(locators, value) {
  const field = await findElement(locators);
  const { tag, kind, own, multiple } = await field.evaluate((element) => ({
    tag: element.localName,
    kind: element.localName === 'input' ? element.type : element.getAttribute('role'),
    own: element.value,
    multiple: element.multiple,
  }));
  const values = [value].flat();
  if (tag === 'select') return field.selectOption(multiple && value === '' ? [] : values.map((value) => ({ value })));
  if (!['checkbox', 'radio', 'switch'].includes(kind)) return field.focus().then(() => field.fill(values[0]));
  const wanted = (kind === 'radio' && values[0] === own) || !['false', 'off', ''].includes(values[0]);
  if (tag !== 'input') return field.setChecked(wanted);
  await expect(field).toBeEnabled();
  // A styled input often lies hidden behind its label, where a click would miss it.
  if (await field.evaluate((input, wanted) => input.indeterminate || input.checked !== wanted, wanted)) await field.press('Space');
}`,
  waitForElements: `/** As in Recorder, \`visible: false\` waits until the rest no longer holds. */
async function waitForElements(locators, { count = 1, operator = '>=', visible = true, properties = {}, attributes = {} } = {}) {
  const holds = (elements, [count, operator, properties, attributes]) => {
    const has = (actual, wanted) => (Object(wanted) === wanted ? actual && Object.entries(wanted).every(([key, value]) => has(actual[key], value)) : actual === wanted);
    const fits = (element) => has(element, properties) && Object.entries(attributes).every(([name, value]) => element.getAttribute(name) === value);
    return { '>=': elements.length >= count, '==': elements.length === count, '<=': elements.length <= count }[operator] && elements.every(fits);
  };
  await expect(async () => {
    const found = await firstWithMatches(locators);
    expect(await found.evaluateAll(holds, [count, operator, properties, attributes]), \`\${found} \${operator} \${count}\`).toBe(visible);
  }).toPass({ intervals: [50] });
}`,
  frameAt: `/** The popup, or else the frame, that is at this URL. */
async function frameAt(page, url) {
  const pages = () => [...page.context().pages()].reverse();
  const find = () => [...pages().map((each) => each.mainFrame()), ...pages().flatMap((each) => each.frames())].find((frame) => frame.url() === url);
  await expect(() => expect(Boolean(find()), \`a page or frame at \${url}\`).toBe(true)).toPass({ intervals: [50] });
  return find();
}`,
};

const BUTTONS: Record<string, string> = { secondary: 'right', auxiliary: 'middle' };
const ONE_LINE = 70;

/** Where a command acts. */
export interface Place {
  frame?: number[];
  target?: string;
}

/** A step cannot be written, for the reason that is its message. */
export class UnwritableStep extends Error {}

/** Source for the popup or frame that a command names by its URL. */
function otherFrameSource({ target = 'main' }: Place): string | undefined {
  return target === 'main' ? undefined : `(await frameAt(page, ${literal(target)}))`;
}

export function pageSource(place: Place): string {
  const frame = otherFrameSource(place);
  return frame ? `${frame}.page()` : 'page';
}

export function scopeSource(place: Place): string {
  const frames = (place.frame ?? []).map((index) => `.locator('iframe, frame').nth(${index}).contentFrame()`);
  return `${otherFrameSource(place) ?? 'page'}${frames.join('')}`;
}

/** Writes the source that finds a step's elements, and that acts on them. */
export class ElementWriter {
  constructor(private readonly omissions: Omissions) {}

  /** Source for the one element to act on. */
  element(selectors: Selectors, place: Place): string {
    return `(await findElement(${this.locators(selectors, place)}))`;
  }

  /** Source for a locator of all the elements to read, which may be none. */
  matches(selectors: Selectors): string {
    const locators = this.locators(selectors, {}, true);
    return locators.startsWith('[') ? `(await firstWithMatches(${locators}))` : locators;
  }

  click(command: CommandOf<'click' | 'doubleClick'>): string {
    const { offsetX: x, offsetY: y, button = '' } = command;
    if (button === 'back' || button === 'forward')
      throw new UnwritableStep(`Playwright has no ${button} button`);
    if (command.deviceType && command.deviceType !== 'mouse')
      this.omissions.add('A touch or a pen is exported as the mouse');
    return this.#call('clickOn', this.locators(command.selectors, command), {
      at: x === undefined || y === undefined ? undefined : { x: Math.round(x), y: Math.round(y) },
      button: BUTTONS[button],
      clickCount: command.type === 'doubleClick' ? 2 : undefined,
      delay: command.duration || undefined,
    });
  }

  change(command: CommandOf<'change'>): string {
    return `changeField(${this.locators(command.selectors, command)}, ${literal(command.value)})`;
  }

  wait(command: CommandOf<'waitForElement'>): string {
    const { count, operator, visible, properties, attributes } = command;
    const options = { count, operator, visible: visible && undefined, properties, attributes };
    return this.#call('waitForElements', this.locators(command.selectors, command, true), options);
  }

  /** One locator or a list. Where matches are counted, a guess would find some when the right element has gone. */
  locators(selectors: Selectors, place: Place, areCounted = false): string {
    const all = translateSelectors(selectors, scopeSource(place));
    const sure = all.filter(({ fit }) => fit !== 'guessed');
    if (all.length === 0) throw new UnwritableStep(`Playwright has no locator like ${brief(selectors)}`);
    if (sure.length === 0)
      this.omissions.add(
        `${brief(selectors)} names no more than a role, which Playwright may give to other elements`,
      );
    const sources = (areCounted && sure.length > 0 ? sure : all).map(({ source }) => source);
    if (sources.length === 1) return sources.join('');
    const line = `[${sources.join(', ')}]`;
    return line.length <= ONE_LINE
      ? line
      : ['[', ...indent(sources.map((source) => `${source},`)), ']'].join('\n');
  }

  #call(helper: string, locators: string, options: object): string {
    const hasOptions = Object.values(options).some((value) => value !== undefined);
    return `${helper}(${locators}${hasOptions ? `, ${literal(options)}` : ''})`;
  }
}
