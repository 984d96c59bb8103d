import { expect } from 'vitest';
import { play } from '../../src/node/index.ts';
import { OPEN, scenarioOf, serveApp } from '../support/apps.ts';
import { test } from '../support/fixtures.ts';

const LONG = 'Köln 😀 '.repeat(20).trim();
const PLACES = {
  top: (id) => ({ selectors: [`#${id}`] }),
  shadow: (id) => ({ selectors: [['#host', `#${id}`]] }),
  frame: (id) => ({ selectors: [`#${id}`], frame: [0] }),
};

/** A field, its new value, and the state that this gives if it is not the value. */
const CHANGES = [
  ['text', LONG],
  ['text', ''],
  ['text', 'né'],
  ['text', 'née'],
  ['email', 'old@a.tests'],
  ['number', '-1.5'],
  ['date', '2030-12-31'],
  ['date', ''],
  ['time', '23:59'],
  ['datetime-local', '2030-12-31T23:59'],
  ['month', '2030-12'],
  ['week', '2030-W52'],
  ['color', '#FF8800', '#ff8800'],
  ['range', '70'],
  ['area', 'one\n\ttwo'],
  ['select', 'b'],
  ['many', ['b', 'c']],
  ['checkbox', 'false', false],
  ['radio', 'true', true],
  ['editor', 'one\ntwo'],
  ['editor', 'new'],
  ['editor', 'newer'],
];

const changeIn = (place, [id, value, state = value]) => [
  { type: 'change', ...PLACES[place](id), value },
  { type: 'expect', expression: `states.${place}['${id}']`, toEqual: state },
];
const FILL = scenarioOf('fill', [
  OPEN,
  ...Object.keys(PLACES).flatMap((place) =>
    CHANGES.filter(([id]) => place === 'top' || ['text', 'date', 'editor'].includes(id)).flatMap((change) =>
      changeIn(place, change),
    ),
  ),
]);

test('in the extension, React sees each change', async ({ tab, panel, server }) => {
  await serveApp(server, 'fields.ts');
  await tab.page.reload();
  await panel.import(JSON.stringify(FILL), 'fill.json');
  expect(await panel.jump('fill', 'step1')).toBe('at step1');
});

test('in Node, React sees each change, and a value that a field cannot take fails', async ({
  page,
  server,
}) => {
  await serveApp(server, 'fields.ts');
  const options = { page, baseUrl: server.origin };
  await play(FILL, options);

  const outcome = (id, value, timeout) =>
    play(
      scenarioOf('bad', [
        { type: 'navigate', url: '/next' },
        { type: 'change', selectors: [id], value, timeout },
      ]),
      options,
    ).then(() => 'passed', String);
  for (const [id, value, error, timeout] of [
    ['#date', '31/12/2030', 'a date field cannot take "31/12/2030"'],
    ['#number', 'many', 'a number field cannot take "many"'],
    ['#range', '101', 'a range field cannot take "101"'],
    ['#text', 'a\nb', 'the field has one line'],
    ['#short', 'abc', 'at most 2 characters'],
    ['form', 'a', 'the <form> is not a field'],
    ['#select', 'z', 'the select has no option "z"; it offers: "a", "b", "c"', 1000],
    ['#disabled', 'a', 'the field is disabled', 1000],
    ['#readonly', 'a', 'the field is read-only', 1000],
  ])
    expect.soft(await outcome(id, value, timeout)).toContain(error);
});
