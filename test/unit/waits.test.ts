import { expect, test } from 'vitest';
import { HeldRequests } from '../../src/network/held-requests.ts';
import { Journal } from '../../src/scenario/journal.ts';
import { GivenUpError, Waits } from '../../src/scenario/waits.ts';
import { request, rule } from '../support/rules.ts';

/** Waits for the first held request, while it is in doubt whether the page has given that up. */
async function waitInDoubt() {
  const held = new HeldRequests();
  const waits = new Waits(new Journal(), { busy: () => [] }, held);
  waits.history.listen();
  const page = new AbortController();
  const details = { rule: rule({}, { type: 'hold' }), stage: 'request', request: request('/a'), rowId: 1 };
  held.hold(details, page.signal).catch(() => {});
  let endDoubt;
  void held.hideDuring(
    1,
    new Promise((resolve) => {
      endDoubt = resolve;
    }),
  );
  const limit = { signal: new AbortController().signal, awaiting() {} };
  const waiting = waits.forHeld({ what: 'it', occurrence: 1 }, limit);
  await new Promise(setImmediate);
  return { waiting, giveUp: () => page.abort(), endDoubt };
}

test('an occurrence that is in doubt counts as given up once the page has done so', async () => {
  const { waiting, giveUp } = await waitInDoubt();
  giveUp();
  await expect(waiting).rejects.toBeInstanceOf(GivenUpError);
});

test('an occurrence that is in doubt is found once it proves to live on', async () => {
  const { waiting, endDoubt } = await waitInDoubt();
  endDoubt();
  expect(await waiting).toMatchObject({ rowId: 1 });
});

test('the requests that came instead leave out inline images', () => {
  const journal = new Journal();
  journal.add({ kind: 'request', request: { method: 'GET', url: 'http://app.test/api/todos' } });
  for (let icon = 0; icon < 5; icon++)
    journal.add({ kind: 'request', request: { method: 'GET', url: `data:image/png;base64,${icon}` } });
  expect(journal.recent(['request'])).toEqual(['GET http://app.test/api/todos']);
});
