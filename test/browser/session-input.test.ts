import { expect } from 'vitest';
import { OPEN, openLink, scenarioOf, serveApp } from '../support/apps.ts';
import { test } from '../support/fixtures.ts';
import { TESTS_ALL } from '../support/sample.ts';
import {
  commandsOf,
  exportSession,
  runPlaywright,
  startRecording,
  stopRecording,
} from '../support/sessions.ts';
import {
  appPage,
  expectScreen,
  expectToTravel,
  followedBy,
  json,
  record,
  screenOf,
  shows,
} from '../support/travel.ts';

/** The session's steps, as a Playwright test against the live server, lead to the screen that the tab shows now. */
async function expectPlaywrightToFollow({ tab, cli }, har) {
  const file = cli.write('steps.har', followedBy(har, expectScreen(await screenOf(tab))));
  await runPlaywright(cli, (await cli.run('convert', file, '--to', 'playwright')).stdout);
}

const middleOf = async (page, selector) => {
  const { x, y, width, height } = await (await page.waitForSelector(selector)).boundingBox();
  return [x + width / 2, y + height / 2];
};

async function dragWithMouse(page, from, to, beforeDrop = () => {}) {
  const [start, end] = [await middleOf(page, from), await middleOf(page, to)];
  await page.mouse.move(...start);
  await page.mouse.down();
  await page.mouse.move(...end, { steps: 12 });
  await page.mouse.move(end[0] + 1, end[1]);
  await beforeDrop();
  await page.mouse.up();
}

async function withControl(page, key) {
  await page.keyboard.down('Control');
  await page.keyboard.press(key);
  await page.keyboard.up('Control');
}

const typesIn = (har) => JSON.parse(har).log._faultline.events.flatMap(({ command }) => command?.type ?? []);

test('Radix menus, a dnd-kit list and a TipTap editor', async ({ tab, cli, server }) => {
  await serveApp(server, 'widgets.tsx');
  const { page } = tab;
  const click = (selector) => page.locator(selector).click();
  const has = (text) => expect.poll(() => screenOf(tab)).toContain(text);
  const har = await record(tab, async () => {
    await click('aria/Actions');
    await click('aria/Rename');
    await has('rename');
    await click('aria/Actions');
    await page.locator('aria/Share').hover();
    await click('aria/By mail');
    await has('mail');
    await click('#size');
    await click('aria/Large[role="option"]');
    await has('Large');
    // dnd-kit drops where it last drew the card, which on a busy machine is behind the mouse.
    await dragWithMouse(page, 'aria/Ash[role="button"]', 'aria/Cedar[role="button"]', () =>
      expect.poll(() => page.evaluate('document.body.textContent')).toContain('over droppable area Cedar'),
    );
    await has('Birch Cedar Ash');

    await click('.tiptap');
    await page.keyboard.type(' Zoë, ');
    await withControl(page, 'b');
    await page.keyboard.type('boldd');
    await page.keyboard.press('Backspace');
    await page.keyboard.press('Enter');
    await page.keyboard.type('- item');
    const { x, y } = await (await page.$('.tiptap p')).boundingBox();
    await page.mouse.click(x + 8, y + 8, { count: 2 });
    await click('aria/Italic');
    await has('<p><em>Dear</em> Zoë, <strong>bold</strong></p><ul><li><p>');
  });
  if (TESTS_ALL) await expectPlaywrightToFollow({ tab, cli }, har);
  await expectToTravel({ tab, cli, server }, har, { sampledOn: 'panel' });
});

test('buttons that show on hover, the browser’s own dragging, and clicks with a key held', async ({
  tab,
  cli,
  server,
}) => {
  server.file(
    '/',
    appPage(
      `for (const button of document.querySelectorAll('li button')) button.onclick = () => show('removed', button.parentNode.id);
      card.onmouseenter = () => { card.insertAdjacentHTML('beforeend', '<button id=pin>Pin</button>'); pin.onclick = () => show('pinned') };
      card.onmouseleave = () => pin.remove();
      plain.onclick = ({ shiftKey }) => show('shift', shiftKey);
      note.ondragstart = ({ dataTransfer }) => dataTransfer.setData('text/plain', 'note');
      bin.ondragover = (event) => event.preventDefault();
      bin.ondrop = ({ dataTransfer }) => show('dropped', dataTransfer.getData('text/plain'));`,
      `<style>li button { display: none } li:hover button { display: inline } div, li { padding: 12px }</style>
      <ul><li id=one>One <button>Remove</button><li id=two>Two <button>Remove</button></ul>
      <div id=card>Card</div><div id=plain>Plain</div><div id=note draggable=true>Note</div><div id=bin>Bin</div>`,
    ),
  );
  const { page } = tab;
  const har = await record(tab, async () => {
    await page.hover('#one');
    await page.hover('#two');
    await page.click('#two button');
    await page.hover('#card');
    await page.click('#pin');
    await page.keyboard.down('Shift');
    await page.click('#plain');
    await page.keyboard.up('Shift');
    await dragWithMouse(page, '#note', '#bin');
    await shows(tab, 'removed two; pinned; shift true; dropped note;');
  });
  expect(typesIn(har).slice(2)).toEqual(['hover', 'click', 'hover', 'click', 'click', 'drag']);
  await expectPlaywrightToFollow({ tab, cli }, har);
  await expectToTravel({ tab, cli, server }, har, { sampledOn: 'command' });
});

test('files that are chosen in an input, behind a button, or dropped', async ({ tab, cli, server }) => {
  server.route('/upload', (response, { body }) => json(response, body.match(/filename="(.*)"/)[1]));
  server.file(
    '/',
    appPage(
      `const take = async ([file]) => {
        const body = new FormData();
        body.set('file', file);
        show(await (await fetch('/upload', { method: 'POST', body })).json(), file.type, [...await file.bytes()]);
      };
      shown.onchange = hidden.onchange = ({ target }) => take(target.files);
      browse.onclick = () => hidden.click();
      loose.onclick = () => Object.assign(document.createElement('input'), { type: 'file', onchange: shown.onchange }).click();
      zone.ondragover = (event) => event.preventDefault();
      zone.ondrop = (event) => { event.preventDefault(); take(event.dataTransfer.files) };`.replaceAll(
        'hidden',
        'behind',
      ),
      '<input id=shown type=file><input id=behind type=file hidden><button id=browse>Browse</button><button id=loose>Attach</button><p id=zone>Drop here</p>',
    ),
  );
  const { page } = tab;
  const has = (text) => expect.poll(() => screenOf(tab)).toContain(text);
  const fileNamed = (name) => cli.path(cli.write(name, Buffer.from([0, 255, name.length])));
  const har = await record(tab, async () => {
    for (const id of ['shown', 'browse', 'loose']) {
      const [chooser] = await Promise.all([page.waitForFileChooser(), page.click(`#${id}`)]);
      await chooser.accept([fileNamed(`${id}.png`)]);
      await has(`${id}.png image/png 0,255,${id.length + 4}`);
    }
    const [x, y] = await middleOf(page, '#zone');
    const data = { items: [], files: [fileNamed('dropped.png')], dragOperationsMask: 1 };
    await page.mouse.dragEnter({ x, y }, data);
    await page.mouse.dragOver({ x, y }, data);
    await page.mouse.drop({ x, y }, data);
    await has('dropped.png');
  });
  if (TESTS_ALL) await expectPlaywrightToFollow({ tab, cli }, har);
  await expectToTravel({ tab, cli, server }, har, { sampledOn: 'panel' });
});

test('keys that the app takes in a field, typing with a pause, a transparent menu, a long press and Back', async ({
  tab,
  cli,
  server,
}) => {
  server.route('/find', (response, { url }) => json(response, url.split('=')[1]));
  server.file(
    '/',
    appPage(
      `const find = async (what) => show(await (await fetch('/find?q=' + what)).json());
      let timer, pressedAt;
      search.oninput = () => { clearTimeout(timer); timer = setTimeout(() => find(search.value), 400) };
      tags.onkeydown = (event) => { if (event.key === ',' || event.ctrlKey && event.key === 's') { event.preventDefault(); show(event.key, tags.value); tags.value = '' } };
      quote.onclick = () => show(note.value.slice(note.selectionStart, note.selectionEnd));
      item.onclick = beneath.onclick = ({ target }) => { history.pushState(null, '', '/' + target.id); show(target.id) };
      onpopstate = () => show('back');
      press.onpointerdown = () => { timer = setTimeout(() => show('long'), 600) };
      press.onpointerup = () => clearTimeout(timer);
      card.onmouseenter = () => { timer = setTimeout(() => find('card'), 200) };`,
      `<style>#item { position: absolute; left: 0; top: 30px; opacity: 0; pointer-events: none } nav:hover #item { opacity: 1; pointer-events: auto }</style>
      <div style="position: relative"><nav style="height: 30px">Menu <button id=item>Settings</button></nav><button id=beneath>Delete all</button></div>
      <input id=search><input id=tags><textarea id=note>one two</textarea><button id=quote>Quote</button><button id=press>Press</button><p id=card>Card</p>`,
    ),
  );
  const { page } = tab;
  const has = (text) => expect.poll(() => screenOf(tab)).toContain(text);
  const har = await record(tab, async () => {
    await page.type('#search', 'a');
    await has('a;');
    await page.keyboard.type('b');
    await has('ab;');
    await page.type('#tags', 'red,green');
    await withControl(page, 's');
    await page.$eval('#note', (note) => [note.focus(), note.setSelectionRange(0, 3)]);
    await page.click('#quote');
    await page.hover('nav');
    await page.click('#item');
    await page.goBack();
    await page.hover('#press');
    await page.mouse.down();
    await has('long');
    await page.mouse.up();
    await page.hover('#card');
    await shows(tab, 'a; ab; , red; s green; one; item; back; long; card;');
  });
  if (TESTS_ALL) await expectPlaywrightToFollow({ tab, cli }, har);
  await expectToTravel({ tab, cli, server }, har, { sampledOn: 'command' });
});

test('a click waits for a loading screen to go, and the size of the window follows the recording', async ({
  tab,
  cli,
  server,
}) => {
  server.file(
    '/',
    appPage(
      `go.onclick = () => show(innerWidth); setTimeout(() => cover.remove(), 700)`,
      '<button id=go>Go</button><div id=cover style="position: fixed; inset: 0"></div>',
    ),
  );
  const har = await record(tab, async () => {
    await tab.page.waitForSelector('#cover', { hidden: true });
    for (const width of [600, 500]) {
      await tab.page.setViewport({ width, height: 400 });
      await tab.page.click('button');
    }
    await tab.page.setViewport(null);
    await shows(tab, '600; 500;');
  });
  await expectToTravel({ tab, cli, server }, har, { sampledOn: 'panel' });
});

const ASKING = `ask.onclick = async () => {
  show(confirm('Sure?'), confirm('Really?'), prompt('Name?', 'offered'), alert('Done'));
  show((await fetch('/saved', { method: 'POST' })).status);
}`;

test('dialogs are recorded, and answered as they were', async ({ tab, cli, server, onTestFinished }) => {
  server.file('/', appPage(ASKING, '<button id=ask>Ask</button>'));
  const answers = [
    (dialog) => dialog.accept(),
    (dialog) => dialog.dismiss(),
    (dialog) => dialog.accept('Ann'),
    (dialog) => dialog.accept(),
  ];
  const answer = (dialog) => answers.shift()?.(dialog);
  tab.page.on('dialog', answer);
  onTestFinished(() => tab.page.off('dialog', answer));
  const har = await record(tab, async () => {
    await tab.page.click('button');
    await shows(tab, 'true false Ann ; 200;');
  });
  const { text } = await exportSession(tab.panel, 'Scenario');
  expect(
    commandsOf(text)
      .slice(2)
      .map(({ type }) => type),
  ).toEqual([...Array(4).fill('dialog'), 'click', 'waitForResponse']);
  if (TESTS_ALL) await expectPlaywrightToFollow({ tab, cli }, har);
  expect((await expectToTravel({ tab, cli, server }, har, { sampledOn: 'command' })).warnings).toEqual([]);
});

test('a dialog that nobody planned is accepted and reported, and so is a plan that no dialog took', async ({
  cli,
  server,
}) => {
  server.file('/', appPage(ASKING, '<button id=ask>Ask</button>'));
  const commands = [
    OPEN,
    { type: 'dialog', accept: false },
    { type: 'click', selectors: ['button'] },
    expectScreen('false true offered ; 200;'),
    { type: 'dialog' },
  ];
  const { code, stdout } = await cli.run(
    'run',
    cli.write('a.json', scenarioOf('asks', commands)),
    '--base-url',
    server.origin,
  );
  expect([code, ...stdout.match(/Warning: .*/g)]).toEqual([
    0,
    'Warning: The confirm dialog "Really?" was not planned, and was accepted.',
    'Warning: The prompt dialog "Name?" was not planned, and was accepted.',
    'Warning: The alert dialog "Done" was not planned, and was accepted.',
    expect.stringContaining('no dialog came'),
  ]);
});

test('a link answers dialogs too', async ({ page, server }) => {
  const asks = (expression, toBe) => ({ type: 'expect', expression, toBe });
  const commands = [
    OPEN,
    { type: 'dialog', accept: false },
    { type: 'dialog', text: 'Ann' },
    asks('[confirm(), prompt(), confirm("More?")].join()', 'false,Ann,true'),
  ];
  await serveApp(server, 'lab.ts', { scenarios: [scenarioOf('asks', commands)] });
  expect(await openLink(page, `${server.origin}/?scenario=asks`)).toBe('ready');
});

const POPUPS = {
  'a message': [
    `opener.postMessage({ code, state }, '*'); close()`,
    `onmessage = ({ data, source }) => source === popup && finish(data)`,
  ],
  'storage and a cookie': [
    `localStorage.answer = JSON.stringify({ code, state }); document.cookie = 'via=popup'; close()`,
    `const timer = setInterval(() => popup.closed && localStorage.answer && document.cookie.includes('via=popup') && (clearInterval(timer), finish(JSON.parse(localStorage.answer))), 30)`,
  ],
  'a channel': [
    `new BroadcastChannel('auth').postMessage({ code, state }); close()`,
    `new BroadcastChannel('auth').onmessage = ({ data }) => finish(data)`,
  ],
  'its address': [
    '',
    `const timer = setInterval(() => { try { if (popup.location.pathname === '/callback') { clearInterval(timer); finish(Object.fromEntries(new URLSearchParams(popup.location.search))); popup.close() } } catch {} }, 100)`,
  ],
};

test.for(Object.keys(POPUPS))(
  'a sign-in popup that answers through %s',
  async (way, { tab, cli, server }) => {
    const [inPopup, inPage] = POPUPS[way];
    const code = 'c0de7f3a9b1e5d2c8a64';
    server.route('/authorize', (response, { url }) =>
      response
        .writeHead(200, { 'Content-Type': 'text/html' })
        .end(`<a href="${server.origin}/callback?code=${code}&${url.split('?')[1]}">Allow</a>`),
    );
    server.file(
      '/callback',
      `<script>const { code, state } = Object.fromEntries(new URLSearchParams(location.search)); ${inPopup}</script>`,
    );
    server.route('/token', (response) => json(response, 'Ann'));
    server.file(
      '/',
      appPage(
        `const mine = crypto.randomUUID();
      const finish = async ({ code, state }) => show(state === mine, await (await fetch('/token?code=' + code)).json());
      signIn.onclick = () => { const popup = open('${server.crossSite}/authorize?state=' + mine, 'login', 'popup'); ${inPage} }`,
        '<button id=signIn>Sign in</button>',
      ),
    );
    const har = await record(tab, async () => {
      const opened = new Promise((resolve) => tab.page.once('popup', resolve));
      await tab.page.click('button');
      await (await (await opened).waitForSelector('a')).evaluate(
        (link) => void setTimeout(() => link.click()),
      );
      await shows(tab, 'true Ann;');
      await tab.panel.sees('.notices', 'What you do in the popup is not recorded');
    });
    expect(har).not.toContain(code);
    await expectToTravel({ tab, cli, server }, har, { sampledOn: way === 'a message' ? 'panel' : 'command' });
  },
);

test('what cannot be recorded is said while recording, on export and on replay', async ({
  tab,
  panel,
  cli,
  server,
}) => {
  server.file('/', appPage('', '<canvas></canvas><p>End</p><a href="/other" target=_blank>Other</a>'));
  await startRecording(tab, panel);
  await dragWithMouse(tab.page, 'canvas', 'p');
  await panel.sees('.notices', 'drag on a canvas');
  await tab.page.evaluate(() => void new SharedWorker('data:text/javascript,'));
  await panel.sees('.notices', 'shared worker');
  const opened = tab.chrome.browser.waitForTarget((target) => target.url().endsWith('/other'));
  await tab.page.click('a');
  await panel.sees('.notices', 'another tab');
  await (await (await opened).page()).close();
  await stopRecording(panel);
  const { notes, text } = await exportSession(panel, 'Session (HAR)');
  expect(notes).toHaveLength(3);
  const { stdout } = await cli.run('run', cli.write('a.har', text), '--until', 'open');
  expect(stdout.match(/(?<=Warning: ).*/g)).toEqual(notes);
});
