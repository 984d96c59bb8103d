import { expect, test } from 'vitest';
import { Journal } from '../../src/scenario/journal.ts';
import { request } from '../support/rules.ts';

const signal = (name) => ({ kind: 'signal', component: 'A', where: {}, name, selector: {} });

function journalOf(...events) {
  const journal = new Journal();
  for (const event of events) journal.add(event);
  return journal;
}

test('each event is taken once, the oldest first, and never a stale one', () => {
  const journal = journalOf(signal('stale'));
  journal.lookBackTo(journal.position);
  for (const name of ['first', 'second']) journal.add(signal(name));
  expect([1, 2, 3].map(() => journal.take(() => true)?.name)).toEqual(['first', 'second', undefined]);
});

test('recent events read as lines, and say which were taken', () => {
  const call = { request: request('/a') };
  const journal = journalOf(
    signal('stale'),
    { kind: 'request', ...call },
    { kind: 'response', ...call, head: { status: 500 } },
    { kind: 'failure', ...call, error: 'failed' },
    { ...signal('task'), where: { id: 1 }, selector: { state: 'done' } },
  );
  journal.lookBackTo(1);
  journal.take(({ kind }) => kind === 'response');
  expect(journal.recent(['response', 'failure', 'signal'])).toEqual([
    'GET https://app.example/a → 500 (taken by an earlier wait)',
    'GET https://app.example/a → failed',
    'A {"id":1} "task" {"state":"done"}',
  ]);
  expect(journal.recent(['signal', 'request'], { stale: true, count: 3 }).slice(0, 2)).toEqual([
    'A "stale"',
    'GET https://app.example/a',
  ]);
});

test('a run that stands for hours keeps at least the newest 20,000 events, and not all', () => {
  const journal = journalOf(...Array.from({ length: 50_000 }, (_, index) => signal(index)));
  const oldest = journal.take(() => true).name;
  expect([oldest > 0, oldest <= 30_000, journal.position]).toEqual([true, true, 50_000]);
});
