import { expect } from 'vitest';
import { startChrome } from '../support/chrome.ts';
import { test } from '../support/fixtures.ts';
import { exportSession } from '../support/sessions.ts';
import { Tab } from '../support/tab.ts';
import {
  appPage,
  expectToTravel,
  json,
  playInPanel,
  playWithCommand,
  record,
  shows,
} from '../support/travel.ts';

const SIGNATURE = 'sIgN4tUr3-k9Qx7Lm2Vw8Zr5';
const jwtOf = (claims) =>
  [{ alg: 'HS256' }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .concat(SIGNATURE)
    .join('.');

/** Runs in a page or a worker. */
function inDatabase(work) {
  const done = (request) =>
    new Promise((resolve) => Object.assign(request, { onsuccess: () => resolve(request.result) }));
  const opening = indexedDB.open('auth', 3);
  opening.onupgradeneeded = () =>
    opening.result
      .createObjectStore('users', { keyPath: 'id', autoIncrement: true })
      .createIndex('byName', 'name');
  return done(opening).then((db) =>
    done(work(db.transaction('users', 'readwrite').objectStore('users'))).finally(() => db.close()),
  );
}

/** Runs in a page. */
async function signIn(name, token) {
  localStorage.token = token;
  sessionStorage.setItem('oidc', JSON.stringify({ name, refresh_token: `${name}-r3fr3sh-0123456789` }));
  // biome-ignore lint/suspicious/noDocumentCookie: as apps do
  document.cookie = `theme=${name}`;
  await inDatabase((users) =>
    users.put({
      id: 1,
      name,
      since: new Date(0),
      keys: new Map([['secret', `${name}-1db-0123456789`]]),
      photo: new Blob([name]),
    }),
  );
}

/** Runs in a page. */
async function allStored() {
  const users = await inDatabase((store) => store.getAll());
  const databases = (await indexedDB.databases()).map(({ name }) => name);
  return [
    { ...localStorage },
    { ...sessionStorage },
    document.cookie,
    databases,
    users.map(({ name }) => name),
  ];
}

const inPage = ({ page }, run, ...values) =>
  page.evaluate(`(${run})(...${JSON.stringify(values)})`.replace(/^/, `var inDatabase = ${inDatabase};`));

/** Shows who is signed in by each kind of storage. Signing out empties them all, and a load sets a cookie. */
function serveSignedInApp(server) {
  server.route('/me', (response, { headers }) =>
    json(response, headers.authorization.endsWith(SIGNATURE), { 'Set-Cookie': 'theme=fromServer; Path=/' }),
  );
  server.file(
    '/worker.js',
    `(${inDatabase})((users) => users.index('byName').get('ann')).then((user) => postMessage(user?.id))`,
  );
  server.file(
    '/',
    appPage(
      `const inDatabase = ${inDatabase};
      const reading = Promise.withResolvers();
      out.onclick = async () => { await reading.promise; localStorage.clear(); sessionStorage.clear(); document.cookie = 'theme=; max-age=0'; await inDatabase((users) => users.clear()); show('out') };
      if (localStorage.token) {
        const user = await inDatabase((users) => users.get(1));
        const claims = JSON.parse(atob(localStorage.getItem('token').split('.')[1].replace(/_/g, '/').replace(/-/g, '+')));
        show(claims.role, JSON.parse(sessionStorage.oidc).name, user.since.getTime(), user.keys.size, await user.photo.text());
        if (claims.role === 'admin') {
          show(document.cookie, await (await fetch('/me', { headers: { Authorization: 'Bearer ' + localStorage.token } })).json(), document.cookie);
          new Worker('/worker.js').onmessage = ({ data }) => reading.resolve(show('worker', data));
        }
      }`,
      '<button id=out>Sign out</button>',
    ),
  );
}

const SIGNED_IN = 'admin ann 0 1 ann; theme=ann true theme=fromServer; worker 1;';

async function recordSignedIn(tab, server, act = () => {}) {
  serveSignedInApp(server);
  await inPage(tab, signIn, 'ann', jwtOf({ role: 'admin', apiKey: 'cl41m-0123456789' }));
  return record(tab, async () => {
    await shows(tab, SIGNED_IN);
    await act();
  });
}

test('a page that was signed in before Record replays signed in, in a fresh profile, and no export has a secret', async ({
  tab,
  panel,
  cli,
  server,
  onTestFinished,
}) => {
  const har = await recordSignedIn(tab, server);
  const claims = [...har.matchAll(/eyJ[\w-]+\.([\w-]+)/g)].map(([, part]) =>
    Buffer.from(part, 'base64url').toString(),
  );
  const others = [];
  for (const format of ['Scenario', 'Rules', 'Chrome Recorder flow', 'Playwright test'])
    others.push((await exportSession(panel, format)).text);
  expect([har, claims, others].join()).not.toMatch(new RegExp(`${SIGNATURE}|0123456789`));
  server.close();
  await playWithCommand(cli, har, SIGNED_IN);

  const fresh = await startChrome();
  onTestFinished(() => fresh.close());
  const colleague = await Tab.open(fresh, 'about:blank');
  await playInPanel(await colleague.openPanel(), har, { allows: true });
  await shows(colleague, SIGNED_IN);
});

const ENDINGS = {
  'it is stopped': ({ panel }) => panel.click('Stop replay'),
  'Chrome stops the worker': ({ chrome }) => chrome.killWorker(),
};

test.for(Object.keys(ENDINGS))(
  'a replay that signs out costs the user nothing, in any tab, when %s',
  async (ending, { tab, panel, server, newTab }) => {
    const har = await recordSignedIn(tab, server, async () => {
      await tab.page.click('button');
      await shows(tab, `${SIGNED_IN} out;`);
    });
    const other = await newTab();
    await inPage(tab, signIn, 'bob', jwtOf({ role: 'guest' }));
    const before = await inPage(tab, allStored);
    await playInPanel(panel, har);
    await shows(tab, `${SIGNED_IN} out;`);
    await other.page.reload();
    expect(
      await inPage(other, async () => [
        localStorage.token,
        document.cookie.split('; ')[0],
        (await inDatabase((users) => users.get(1))).name,
      ]),
    ).toEqual([before[0].token, 'theme=bob', 'bob']);

    await ENDINGS[ending](tab);
    await shows(tab, 'guest bob 0 1 bob;');
    await expect.poll(() => inPage(tab, allStored).catch(String)).toEqual(before);
  },
);

test('nor when the browser crashes, and what the replay stored goes with the next visit', async ({
  server,
  onTestFinished,
}) => {
  const crashed = await startChrome();
  const tab = await Tab.open(crashed, server.origin);
  await tab.openPanel();
  await playInPanel(tab.panel, await recordSignedIn(tab, server));
  await shows(tab, SIGNED_IN);
  const gone = new Promise((resolve) => crashed.browser.process().once('exit', resolve));
  process.kill(-crashed.browser.process().pid, 'SIGKILL');
  await gone;
  const restarted = await startChrome({ folder: crashed.folder });
  onTestFinished(() => restarted.close());
  const again = await Tab.open(restarted, server.origin);
  await expect.poll(async () => (await inPage(again, allStored)).slice(3)).toEqual([['auth'], ['ann']]);
});

test('importing a session restores nothing, and Replay opens its page signed in, on each load', async ({
  tab,
  panel,
  server,
}) => {
  await tab.page.evaluate(() => history.replaceState(null, '', '#/route'));
  const har = await recordSignedIn(tab, server);
  await tab.page.evaluate(() => history.replaceState(null, '', '#/other'));
  await tab.page.click('button');
  await shows(tab, `${SIGNED_IN} out;`);
  await panel.import(har, 'a.har');
  await tab.page.reload();
  expect(await tab.page.evaluate('localStorage.length')).toBe(0);
  await panel.click('Replay');
  await shows(tab, SIGNED_IN);
  expect(tab.page.url()).toBe(`${server.origin}/#/route`);
  await tab.page.reload();
  await shows(tab, SIGNED_IN.replace('theme=ann', 'theme=fromServer'));
});

test('a store goes on with the key that it would have handed out', async ({ tab, cli, server }) => {
  server.file('/', appPage(`show(await (${inDatabase})((users) => users.add({})))`));
  await inPage(tab, () => inDatabase((users) => [users.put({ id: 7 }), users.delete(7)][1]));
  await expectToTravel({ tab, cli, server }, await record(tab, () => shows(tab, '8;')));
});

test('a frame of another origin gets its recorded storage only if the user allows that origin', async ({
  tab,
  panel,
  server,
  otherServer,
}) => {
  otherServer.file('/frame', '<script>parent.postMessage(localStorage.name, "*")</script>');
  server.file(
    '/',
    appPage(
      `onmessage = ({ data }) => show(data); document.body.insertAdjacentHTML('beforeend', '<iframe src="${otherServer.origin}/frame">')`,
    ),
  );
  const store = (name) => tab.page.frames()[1].evaluate((name) => localStorage.setItem('name', name), name);
  await tab.page.reload();
  await shows(tab, ';');
  await store('recorded');
  const har = await record(tab, () => shows(tab, 'recorded;'));
  await store('own');

  await panel.choose('What to replay', 'API calls only');
  await tab.page.evaluate(() => show('before'));
  await panel.click('Replay');
  await shows(tab, 'own;');
  await panel.click('Stop replay');
  await expect.poll(() => panel.text('.replay')).toBe('');
  await panel.choose('What to replay', 'All traffic');
  await playInPanel(panel, har, { allows: true });
  await shows(tab, 'recorded;');
});

test('the page has the recording’s clock, locale, time zone and colour scheme, in a worker too', async ({
  tab,
  cli,
  server,
}) => {
  server.route('/offer', (response) => json(response, Date.now() + 20_000));
  server.file('/worker.js', 'postMessage(Date.now())');
  server.file(
    '/',
    appPage(`const until = await (await fetch('/offer')).json();
      const inWorker = await new Promise((resolve) => { new Worker('/worker.js').onmessage = ({ data }) => resolve(data) });
      show([Date.now(), +new Date(), performance.timeOrigin, inWorker].map((now) => Math.abs(until - now) < 60_000));
      show((1234.5).toLocaleString(), navigator.language, new Date(0).getHours(), matchMedia('(prefers-color-scheme: dark)').matches)`),
  );
  const session = await tab.page.createCDPSession();
  await session.send('Emulation.setLocaleOverride', { locale: 'de-DE' });
  await session.send('Emulation.setUserAgentOverride', { userAgent: 'Test', acceptLanguage: 'de-DE' });
  await session.send('Emulation.setTimezoneOverride', { timezoneId: 'Asia/Tokyo' });
  await session.send('Emulation.setEmulatedMedia', {
    features: [{ name: 'prefers-color-scheme', value: 'dark' }],
  });
  const har = await record(tab, () => shows(tab, 'true,true,true,true; 1.234,5 de-DE 9 true;'));
  await session.detach();
  // As if it had been made a year ago.
  const YEAR = 365 * 24 * 3600_000;
  const old = har
    .replace(/\b1\d{12}\b/g, (time) => time - YEAR)
    .replace(/(?<="startedDateTime":")[^"]+/g, (time) => new Date(Date.parse(time) - YEAR).toISOString());
  await expectToTravel({ tab, cli, server }, old);
  await tab.panel.click('Stop replay');
  await expect
    .poll(() => tab.page.evaluate(() => Date.now()).catch(() => 0))
    .toBeGreaterThan(Date.now() - 60_000);
  await expect.poll(() => tab.page.evaluate(() => (1.5).toLocaleString()).catch(String)).toBe('1.5');
});
