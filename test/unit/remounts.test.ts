import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { isHotUpdate } from '../../src/extension/worker/activities/remounts/hot-update.ts';
import { RemountDetector } from '../../src/extension/worker/activities/remounts/remount-detector.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const FORM = { id: '1', instance: 'a', name: 'Form' };
const STEPS = {
  update: (detector) => detector.onHotUpdate(false),
  updateWhileLoading: (detector) => detector.onHotUpdate(true),
  input: (detector) => detector.onPageChange({ kind: 'input' }),
  answer: (detector) => detector.onAnswer(),
  second: () => vi.advanceTimersByTime(1000),
  minute: () => vi.advanceTimersByTime(60_000),
  unmount: (detector) => detector.onComponents([]),
  sameForm: (detector) => detector.onComponents([{ ...FORM, id: '2' }]),
  newForm: (detector) => detector.onComponents([{ ...FORM, id: '2', instance: 'b' }]),
  newList: (detector) => detector.onComponents([{ id: '2', name: 'List' }]),
  mostGoes: (detector) => detector.onPageChange({ kind: 'removal', share: 0.6 }),
  allGoes: (detector) => detector.onPageChange({ kind: 'removal', share: 1 }),
  moves: (detector) => detector.onPageChange({ kind: 'move' }),
};

test.for([
  ['update', 0],
  ['update unmount sameForm', 0],
  ['update unmount newForm', 1],
  ['update second unmount', 1],
  ['update mostGoes', 1],
  ['input second update newList', 1],
  ['update moves unmount', 1],
  ['updateWhileLoading unmount', 1],
  ['updateWhileLoading update moves unmount second allGoes', 0],
  ['answer update moves unmount', 0],
  ['update input unmount', 0],
  ['update minute unmount', 0],
  ['unmount second update', 0],
  ['unmount allGoes newForm', 1],
  ['unmount allGoes newForm answer', 1],
  ['unmount mostGoes newForm', 0],
  ['unmount allGoes newList', 0],
  ['unmount moves allGoes newForm', 0],
  ['answer unmount allGoes newForm', 0],
  ['unmount input allGoes newForm', 0],
])('"%s" is %i remounts', ([steps, count]) => {
  const onRemount = vi.fn();
  const detector = new RemountDetector([FORM], onRemount);
  for (const step of [...steps.split(' '), 'minute']) STEPS[step](detector);
  expect(onRemount).toHaveBeenCalledTimes(count);
});

test('a dev server’s update is told from the app’s own traffic', () => {
  const frame = (payloadData) => ({
    method: 'Network.webSocketFrameReceived',
    params: { response: { payloadData } },
  });
  const request = (url) => ({ method: 'Network.requestWillBeSent', params: { request: { url } } });
  const updates = [
    frame('{"type":"update","updates":[]}'),
    frame('{"type":"turbopack-message","data":[]}'),
    request('http://app/main.1f2e.hot-update.json'),
  ];
  const others = [
    frame('{"type":"update","id":1}'),
    frame('{"type":"connected"}'),
    request('http://app/api/update'),
  ];
  expect([...updates, ...others].filter(isHotUpdate)).toEqual(updates);
});
