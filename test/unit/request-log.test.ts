import fc from 'fast-check';
import { expect, test } from 'vitest';
import { orderOf } from '../../devtools/grid/columns.ts';
import { BY_ARRIVAL, RowList } from '../../devtools/requests/row-list.ts';
import { SignalLog } from '../../src/extension/worker/tab/signal-log.ts';
import { NetworkRecorder } from '../../src/network/log/network-recorder.ts';
import { RequestLog } from '../../src/network/log/request-log.ts';
import { request } from '../support/rules.ts';

test('the log keeps the newest 50,000, counts what it drops, and never drops a held request', () => {
  const log = new RequestLog(() => new Set([1]));
  for (let index = 0; index < 50_000; index++) log.add(request('/'), 0);
  expect(log.dropped).toBe(0);
  log.add(request('/'), 0);
  expect([log.dropped, log.get(1)?.id, log.get(2), [...log.all()].length]).toEqual([1, 1, undefined, 50_000]);
  log.clear();
  expect([...log.all()].map(({ id }) => id)).toEqual([1]);
});

test('each redirect hop gets one record, however pauses and reports interleave', () => {
  const urls = ['/a', '/b', '/c'].map((path) => request(path).url);
  fc.assert(
    fc.property(fc.shuffledSubarray([...'pppaaa'], { minLength: 6 }).filter(neverTwoHopsAhead), (order) => {
      const recorder = new NetworkRecorder(new RequestLog(() => new Set()), () => false);
      const next = { p: 0, a: 0 };
      for (const kind of order) {
        const url = urls[next[kind]++];
        const params = {
          requestId: 'n',
          request: { url, method: 'GET', headers: {} },
          wallTime: 1,
          timestamp: 1,
          initiator: { type: 'other' },
        };
        if (kind === 'p') recorder.claim('n', request(url), undefined);
        else recorder.handle({ method: 'Network.requestWillBeSent', params });
      }
      expect(
        [...recorder.log.all()].map((record) => [record.request.url, record.paused, record.announced]),
      ).toEqual(urls.map((url) => [url, true, true]));
    }),
  );
});

/** A hop is not reported before the one that leads to it has been let through. */
function neverTwoHopsAhead(order) {
  let lead = 0;
  return order.every((kind) => {
    lead += kind === 'a' ? 1 : -1;
    return lead <= 1;
  });
}

test('the panel’s list equals a filter over all rows after any updates, also in the middle of filtering', () => {
  const row = fc.record({
    id: fc.nat(20),
    listedAt: fc.nat(3),
    size: fc.nat(3),
    status: fc.constantFrom(200, 500),
  });
  const order = orderOf({ Size: ({ size }) => size }, { column: 'Size', descending: true }, BY_ARRIVAL);
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.array(row), fc.array(fc.nat(20)))), (updates) => {
      const [list, all] = [new RowList(), new Map()];
      const failed = ({ status }) => status === 500;
      let slices = [].values();
      for (const [rows, removed] of updates) {
        if (slices.next().done) slices = list.arrange(failed, order, 3);
        list.update(rows, removed);
        for (const id of removed) all.delete(id);
        for (const each of rows) all.set(each.id, each);
      }
      Array.from(slices);
      expect(list.visible).toEqual(
        [...all.values()]
          .filter(failed)
          .sort((one, other) => other.size - one.size || one.listedAt - other.listedAt || one.id - other.id),
      );
    }),
  );
});

test('the signal log keeps the newest 10,000', () => {
  const log = new SignalLog();
  const add = () => log.add({ component: 'A', name: 'a', where: {}, selector: {} });
  for (let index = 0; index < 10_000; index++) add();
  expect([log.rows.length, log.dropped]).toEqual([10_000, 0]);
  add();
  expect([log.rows.length, log.dropped, log.rows[0].id]).toEqual([10_000, 1, 2]);
});
