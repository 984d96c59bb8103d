import { describe, expect } from 'vitest';
import { HOLD, on, test } from '../support/fixtures.ts';

const urls = async (panel) => (await panel.rows()).map(({ url }) => url);
const widthOf = (panel, column) => panel.frame.$eval(`tbody .${column}`, (cell) => cell.offsetWidth);
const scrollsSideways = (panel) =>
  panel.frame.$$eval('html, .table, .row', (boxes) => boxes.some((box) => box.scrollWidth > box.clientWidth));

/** Moves the pointer to the middle of an element, and gives where that is in the panel and in DevTools. */
async function hover(panel, element) {
  const corner = await panel.corner();
  const inPanel = await element.evaluate((each) => {
    const { x, y, width, height } = each.getBoundingClientRect();
    return { x: x + width / 2, y: y + height / 2 };
  });
  const [x, y] = [corner.x + inPanel.x, corner.y + inPanel.y];
  await expect
    .poll(() =>
      panel.devtools.mouse.move(x, y).then(() => element.evaluate((each) => each.matches(':hover'))),
    )
    .toBe(true);
  return { x, y, inPanel };
}

test.for([400, 555])(
  'at %i px a row leads with its name, and gives up the host and the query first',
  async (width, { tab, panel, server }) => {
    const project = `${server.crossSite}/api/v2/organizations/acme/projects/acme-web`;
    for (const end of ['deployments?limit=20', 'members', 'members/42'])
      await tab.fetch(`${project}/${end}`, { mode: 'no-cors' });
    await panel.sees('.summary', '4 requests');
    await panel.atSize(width, 640, async () => {
      const shown = () =>
        panel.frame.$$eval('tbody .name', (names) =>
          names.slice(1).map((name) => {
            const parts = [...name.children]
              .filter((part) => part.clientWidth > 1)
              .sort((one, other) => one.offsetLeft - other.offsetLeft);
            return parts.map((part) =>
              part.scrollWidth > part.clientWidth ? `some ${part.className}` : part.textContent,
            );
          }),
        );
      await expect
        .poll(shown)
        .toEqual(['deployments', 'members', 'members/42'].map((name) => [name, 'some folder']));
      expect(await scrollsSideways(panel)).toBe(false);

      await panel.inspect(`${project.slice('http://'.length)}/members`, 'Headers');
      await panel.sees('.details .lead', 'members');
      const [list, details] = await panel.frame.$$eval('.table, .details', (boxes) =>
        boxes.map((box) => box.getBoundingClientRect().toJSON()),
      );
      expect([list.height > 100, list.bottom <= details.top]).toEqual([true, true]);
    });
  },
);

describe('columns', () => {
  test('sort up, down and back, by mouse and by keyboard, and take new rows in their place', async ({
    tab,
    panel,
  }) => {
    for (const url of ['/z/b10', '/y/c', '/x/b9']) await tab.fetch(url);
    await panel.click('Name');
    await tab.fetch('/z/a');
    await expect.poll(() => urls(panel)).toEqual(['/', '/z/a', '/x/b9', '/z/b10', '/y/c']);
    await panel.devtools.keyboard.press('Enter');
    await expect.poll(() => urls(panel)).toEqual(['/y/c', '/z/b10', '/x/b9', '/z/a', '/']);
    expect(await panel.text('[aria-sort=descending]')).toBe('Name');
    await panel.click('Name');
    await expect.poll(() => urls(panel)).toEqual(['/', '/z/b10', '/y/c', '/x/b9', '/z/a']);
  });

  test('are resized and hidden by mouse and by keyboard, and the next panel has them so, with its filters', async ({
    tab,
    panel,
  }) => {
    await tab.fetch('/api/todos');
    const { mouse, keyboard } = panel.devtools;
    const before = await widthOf(panel, 'method');
    const { x, y } = await hover(panel, await panel.frame.$('th.method hr'));
    await mouse.down();
    await mouse.move(x + 40, y);
    await expect.poll(() => widthOf(panel, 'method')).toBe(before + 40);
    await mouse.up();
    await (await panel.find('Method')).press('ArrowLeft');
    await expect.poll(() => widthOf(panel, 'method')).toBe(before + 30);

    await panel.click('Columns');
    await panel.click('Size', { within: '.menu' });
    for (const key of ['ArrowDown', 'Enter', 'Escape']) await keyboard.press(key);
    const headers = ['Name', 'Method', 'Status', 'Type', 'Waterfall', 'Faults'];
    await expect.poll(() => panel.texts('th')).toEqual(headers);
    await panel.click('Status');
    await panel.click('Fetch/XHR');
    await panel.fill('Filter', 'todos');
    await (await panel.find('Endpoints')).press('Enter');
    await panel.click('Show rules');

    await panel.reload();
    await panel.hasEndpoints('GET /api/todos');
    expect(await panel.text('.rules')).toBe('');
    await panel.click('Show rules');
    await panel.click('Endpoints');
    await expect.poll(() => panel.texts('th')).toEqual(headers);
    expect([await widthOf(panel, 'method'), await panel.text('[aria-sort]')]).toEqual([
      before + 30,
      'Status',
    ]);
    expect([
      await panel.text('.types [aria-pressed=true]'),
      await panel.frame.$eval('[aria-label=Filter]', ({ value }) => value),
    ]).toEqual(['Fetch/XHR', 'todos']);

    await panel.fill('Filter', 'nothing');
    await panel.click('Clear filter');
    await panel.atSize(400, 640, async () => {
      await panel.click('Columns');
      for (const name of ['Type', 'Size', 'Time', 'Waterfall']) await panel.click(name, { within: '.menu' });
      await expect.poll(() => panel.texts('th')).toHaveLength(8);
      expect(await scrollsSideways(panel)).toBe(false);
      await panel.click('Reset columns');
      await expect.poll(() => panel.texts('th')).toEqual(['Name', 'Method', 'Status', 'Faults']);
    });
  });
});

test.for(['a flood', 'a sorted flood'])(
  'in %s and when a request is held, the row under the pointer stays there',
  async (how, { tab, panel }) => {
    const flood = (folder) =>
      tab.page.evaluate(
        (folder) => Promise.all(Array.from({ length: 60 }, (_, index) => fetch(`/${folder}${index}`))),
        folder,
      );
    await panel.arm(on('/held', HOLD));
    if (how !== 'a flood') await panel.click('Name');
    await flood('m');
    await panel.sees('.summary', '61 requests');
    const row = await panel.frame.evaluateHandle(() => {
      const { x, y } = document.querySelector('.table').getBoundingClientRect();
      return document.elementFromPoint(x + 20, y + 200).closest('.row');
    });
    const { inPanel } = await hover(panel, await row.$('[aria-label=Fail]'));
    const underPointer = () =>
      panel.frame.evaluate(
        ({ x, y }) => document.elementFromPoint(x, y).closest('.row').querySelector('.name').textContent,
        inPanel,
      );
    const aimedAt = await underPointer();

    await flood('a');
    await tab.start('/held');
    await panel.holds('GET /held');
    await panel.sees('.summary', '122 requests');
    expect(await underPointer()).toBe(aimedAt);
    await panel.devtools.mouse.down();
    await panel.devtools.mouse.up();
    await panel.sees('.toast', `Fail GET ${aimedAt}`);

    await hover(panel, await panel.frame.$('.summary'));
    await panel.lists({ url: how === 'a flood' ? '/held' : '/a0' });
    await panel.click('Columns');
    await panel.click('Reset columns');
  },
);

test('a press that starts on one row and ends on another faults neither', async ({ tab, panel }) => {
  for (const url of ['/first', '/second']) await tab.fetch(url);
  const [first, second] = await Promise.all(
    ['/first', '/second'].map((having) => panel.find('Fail', { within: 'tbody .row', having })),
  );
  // As the second row's element sees it when a reload has given it to another request in the middle of a press.
  await first.evaluate((button) => button.dispatchEvent(new PointerEvent('pointerdown', { bubbles: true })));
  await second.evaluate((button) =>
    button.dispatchEvent(new MouseEvent('click', { bubbles: true, detail: 1 })),
  );
  await panel.onRow('/first', 'Hold');
  await panel.sees('.toast', 'Hold GET /first');
  expect(await panel.rules()).toEqual(['Hold GET /first']);
});
