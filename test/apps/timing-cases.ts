import { click, fill, press, waitForElement } from '../../src/scenario/index.ts';
import { scenarioOf, serveApp } from '../support/apps.ts';

const FRUIT = ['apple', 'apricot', 'avocado', 'banana'];
const ANSWER = 'Boil the water first and then pour it over the leaves'.split(' ');

/** The API of `timing-apps.tsx`. The shorter a search, the longer it takes. */
export function serveTimingApi(server) {
  const json = (path, answer, delay = () => 0) =>
    server.route(path, (response, call) => {
      const [text, q] = [JSON.stringify(answer(call)), queryOf(call)];
      setTimeout(() => response.writeHead(200, { 'Content-Type': 'application/json' }).end(text), delay(q));
    });
  const queryOf = ({ url }) => new URL(url, server.origin).searchParams.get('q');
  let star = { isOn: false };
  json(
    '/api/search',
    (call) => ({ items: FRUIT.filter((name) => name.startsWith(queryOf(call))) }),
    (q) => 240 / q.length,
  );
  json('/api/inbox', () => ({ items: ['From Ann', 'From Bo'] }));
  json('/api/sent', () => ({ items: ['To Cy'] }));
  json('/api/star', ({ body }) => (star = body ? JSON.parse(body) : star));
  json('/api/orders', ({ body }) => ({ item: JSON.parse(body).item }));
  server.route('/api/chat', (response) => {
    const words = [...ANSWER];
    response.writeHead(200, { 'Content-Type': 'text/event-stream' });
    // Slower than a page is otherwise waited for.
    const timer = setInterval(
      () => (words.length > 0 ? response.write(`data: ${words.shift()}\n\n`) : response.end()),
      130,
    );
    response.on('close', () => clearInterval(timer));
  });
}

const TYPE = [fill('input', 'apr')];
const TYPE_TWICE = [
  fill('input', 'a'),
  waitForElement('text/avocado'),
  fill('input', 'b'),
  waitForElement('text/banana'),
];
const SWITCH = [
  click('#inbox'),
  waitForElement('text/From Ann'),
  click('#sent'),
  waitForElement('text/To Cy'),
];
const TOGGLE = [click('button'), click('button')];
const PAY = [click('text/Pay now')];
const ENTER = [fill('input', 'Gift'), ...press('Enter')];
const ASK = [click('button')];

/** By name: the app and its version, the fault, the actions, the worst verdict with its sentence, and what a finding's scenario leaves on the page. */
export const TIMING_CASES = {
  'a search box with a plain effect': [
    'search=flawed',
    'reorder',
    TYPE,
    'race',
    'the page shows “apple”',
    'apple',
  ],
  'one that ignores a stale answer': [
    'search=ignores',
    'reorder',
    TYPE,
    'unchanged',
    'as it does in the clean run',
  ],
  'one that aborts it': ['search=aborts', 'reorder', TYPE_TWICE, 'unchanged', 'aborts the stale request'],
  'a search box that copies from TanStack Query': [
    'query=flawed',
    'reorder',
    TYPE_TWICE,
    'race',
    'in place of “banana”',
    'avocado',
  ],
  'one that reads from it': [
    'query=sound',
    'reorder',
    TYPE_TWICE,
    'unchanged',
    'as it does in the clean run',
  ],
  'tabs that share a pane': [
    'tabs=flawed',
    'reorder',
    SWITCH,
    'race',
    'With GET /api/inbox after GET /api/sent, the page shows “From Ann”, “From Bo” in place of “To Cy”',
    'From Ann',
  ],
  'tabs that keep a pane each': ['tabs=keeps', 'reorder', SWITCH, 'unchanged', 'as it does in the clean run'],
  'tabs that are disabled meanwhile': ['tabs=locks', 'reorder', SWITCH, 'unchanged', 'control is disabled'],
  'tabs that drop a click meanwhile': [
    'tabs=drops',
    'reorder',
    SWITCH,
    'unchanged',
    'does not make its request',
  ],
  'an optimistic toggle that trusts each answer': [
    'toggle=flawed',
    'reorder',
    TOGGLE,
    'race',
    'PUT /api/star after the next one',
    'aria-pressed="true"',
  ],
  'one that asks anew': ['toggle=sound', 'reorder', TOGGLE, 'unchanged', ''],
  'a checkout button': [
    'checkout=flawed',
    'double-submit',
    PAY,
    'repeated',
    'second click sends the same write again, and they share no',
    'Order 2',
  ],
  'the same by Enter': [
    'checkout=flawed',
    'double-submit',
    ENTER,
    'repeated',
    'second press of Enter',
    'Order 2',
  ],
  'one that queues the second order': [
    'checkout=queues',
    'double-submit',
    PAY,
    'repeated',
    'share no',
    'Order 2',
  ],
  'one with a new key for each click': [
    'checkout=fresh keys',
    'double-submit',
    PAY,
    'repeated',
    'its own “idempotency-key”',
    'Order 2',
  ],
  'one with one key': ['checkout=keyed', 'double-submit', PAY, 'changed', 'the same “idempotency-key”'],
  'one that is disabled meanwhile': [
    'checkout=disables',
    'double-submit',
    PAY,
    'unchanged',
    'control is disabled',
  ],
  'the same, which Enter respects': [
    'checkout=disables',
    'double-submit',
    ENTER,
    'unchanged',
    'does not send it again',
  ],
  'a chat that takes a cut for the end': [
    'chat=flawed',
    'cut',
    ASK,
    'silent',
    'half an answer as if it were whole: “Boil the water first and”',
    'first and</p><button type="button">',
  ],
  'one that waits for ever': [
    'chat=waits',
    'cut',
    ASK,
    'stuck',
    'waits for ever',
    'first and</p><button type="button" disabled',
  ],
  'one that says so': ['chat=tells', 'cut', ASK, 'changed', 'Shows: “La réponse est incomplète”'],
};

/** Serves the case's app, and gives its scenario. */
export async function serveTimingCase(server, name) {
  const [app, , actions] = TIMING_CASES[name];
  await serveApp(server, 'timing-apps.tsx');
  serveTimingApi(server);
  return scenarioOf(app, [{ type: 'navigate', url: `/?${app}` }, ...actions]);
}
