import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { convert } from '../../src/session/convert.ts';
import { scenarioOf } from '../support/apps.ts';
import { BLOCK, on, respond } from '../support/fixtures.ts';

function exported(...commands) {
  const { pieces, omissions } = convert(
    { kind: 'scenario', scenario: scenarioOf('a', commands) },
    'playwright',
  );
  return { source: [...pieces].join(''), omissions };
}

const click = (selectors, more = {}) => ({ type: 'click', selectors, ...more });
const arm = (path, action) => ({ type: 'arm', ...on(path, action) });

test.for([
  [[click(['::-p-text(Save)'])], '"click" is left out: Playwright has no locator like'],
  [[click(['aria/[role="MenuListPopup"]'])], '"click" is left out: Playwright has no locator like'],
  [[click(['#a'], { button: 'back' })], 'Playwright has no back button'],
  [[click([['aria/Menu', 'aria/[role="generic"]']])], 'names no more than a role'],
  [[{ type: 'customStep', name: 'other' }], '"customStep" is left out'],
  [[arm('/a/1', BLOCK), arm('/a/:id', respond(500))], 'the one that was armed last acts first'],
])('what a test cannot do is noted at the top of its file: %$', ([commands, note]) => {
  const { source, omissions } = exported(...commands);
  expect(omissions).toEqual([expect.stringContaining(note)]);
  expect(source.slice(0, source.indexOf('import '))).toContain(`// - ${omissions[0]}`);
});

test('a selector that may find other elements is tried last, and not at all where matches are counted', () => {
  const selectors = [['aria/Menu', 'aria/[role="paragraph"]'], '#text', 'pierce/#text', '::-p-text(a)'];
  const { source, omissions } = exported(...[arm('/a/:id', BLOCK), arm('/b/:id', BLOCK)], click(selectors), {
    type: 'waitForElement',
    selectors,
    visible: false,
  });
  expect(omissions).toEqual([]);
  expect(source).toContain("clickOn([page.locator('#text'), byName(page, 'Menu').getByRole('paragraph')]);");
  expect(source).toContain("waitForElements(page.locator('#text'), { visible: false });");
});

test('the text of a selector or a target stays text', () => {
  const text = 'a\'"`${escaped()}\\/\n\u2028*/ escaped()';
  const { source } = exported(
    ...['', 'aria/', 'text/', 'xpath/', '::-p-'].map((kind) => click([`${kind}${text}`], { target: text })),
    click([`aria/${text}[role="button"]`]),
  );
  expect(transformSync(source, { define: { escaped: 'wasRunAsCode' } }).code).not.toContain('wasRunAsCode');
});
