import { expect, test } from 'vitest';
import { DebugLog, debugLog, logFailure } from '../../src/base/debug-log.ts';

const withoutTime = (line) => line.replace(/^\S+ /, '');

test.for([
  ['Invalid InterceptionId.', 'Invalid InterceptionId.'],
  ["Protocol error (Fetch.enable): Chrome won't", "Protocol error (Fetch.enable): Chrome won't"],
  ['net::ERR_FAILED at https://ann:pw@app.example/a?token=hunter2 again', 'net::ERR_FAILED at <url> again'],
  ['could not open /reset/hunter2', 'could not open <url>'],
  ['could not load data:text/plain,hunter2', 'could not load <url>'],
  [`Unexpected token 'h', "hunter2" is not valid JSON`, 'Unexpected token <data>'],
  ['Bad body {password: hunter2}', 'Bad body <data>'],
  ['Invalid header: Bearer hunter2', 'Invalid header: <data>'],
  ['Invalid cookie session=hunter2', 'Invalid cookie <data>'],
  ['Refused sk_live_4eC39HqLyjWDarjtT1', 'Refused <data>'],
  ['Failed\nhunter2', 'Failed'],
])('%j is logged with no data of the user’s', ([message, logged]) => {
  const log = new DebugLog();
  log.add('try', new Error(message));
  expect(log.lines.map(withoutTime)).toEqual([`Could not try: ${logged}`]);
});

test('the log keeps its newest 200 lines', () => {
  const log = new DebugLog();
  for (let count = 1; count <= 250; count++) log.add(`try ${count}`);
  expect([log.lines.length, withoutTime(log.lines[0])]).toEqual([200, 'Could not try 51']);
});

test('only an error that was not expected is logged', ({ onTestFinished }) => {
  const logged = [];
  onTestFinished(debugLog.added.on((line) => logged.push(line)));
  const handle = logFailure('close', /already closed/);
  expect([handle(new Error('It is already closed')), handle(new Error('The disk broke'))]).toEqual([
    undefined,
    undefined,
  ]);
  expect(logged).toEqual(['Could not close: The disk broke']);
});
