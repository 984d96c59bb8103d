import { click, fill, press, waitForElement } from '../../src/scenario/index.ts';

// Plain pages for what the apps of `timing-cases.ts` do not have: noise, forms, event sources and sockets.

const KIT = `const out = document.querySelector('#out'), [one, two] = document.querySelectorAll('button');
  const get = (name) => fetch('/api/echo?' + name).then((response) => response.text());
  const say = (text) => { out.textContent = text };
  const socketUrl = 'ws://' + location.host + '/feed';`;
const BUTTONS = '<button id="one">Eins</button> <button id="two">Zwei</button>';
const page = (script, body = BUTTONS) =>
  `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><main><h1>Laden</h1>${body}<p id="out"></p></main><script type="module">${KIT}\n${script}</script>`;

const NOISE = `const add = (tag) => document.body.appendChild(document.createElement(tag));
  const [clock, tip, age] = ['time', 'aside', 'small'].map(add), start = Date.now();
  setInterval(() => { clock.textContent = new Date().toISOString() }, 1000);
  setInterval(() => { tip.textContent = ['Trink Wasser', 'Steh auf', 'Atme durch', 'Schau weit', 'Lach mal'][Math.floor(Math.random() * 5)] }, 4000);
  const toast = (text) => { const box = add('div'); box.role = 'status'; box.textContent = text; setTimeout(() => box.remove(), 3000) };
  const load = async (name) => { const asked = Date.now(), text = await get(name); age.textContent = 'in ' + (Date.now() - asked) + ' ms'; toast(name + ' geladen'); return text };`;
const BOTH = [click('#one'), click('#two')];
const FORM = (guard = '') =>
  `<form method="post" action="/order" ${guard}><input name="item" value="Kettle"><button id="one">Kaufen</button></form>`;
const ORDER = [{ ...click('#one'), assertedEvents: [{ type: 'navigation' }] }, waitForElement('text/Danke')];

/** By name: the page, the fault, the actions, and the worst verdict with its sentence. */
export const TIMING_PAGES = {
  'two calls of one load that write one element': [
    page("get('cached').then(say); get('fresh').then(say)"),
    'reorder',
    [],
    'race',
    '“cached” in place of “fresh”',
  ],
  'two whose first begins first, and ends last by itself': [
    page("fetch('/api/long').then((response) => response.text()).then(say); get('kurz').then(say)"),
    ...['reorder', [], 'race', '“lang” in place of “kurz”'],
  ],
  'two that no clean run has in order, with no race, beside an age': [
    page(
      `one.onclick = () => { fetch('/api/todos'); get('kurz').then(say) };
      two.textContent = 'vor ' + Math.floor((Date.now() - Date.parse('2020-01-01')) / 60000) + ' Minuten'`,
    ),
    'reorder',
    [{ type: 'arm', match: { path: '/api/todos' }, action: { type: 'delay', ms: 100 } }, click('#one')],
    ...['unchanged', 'as it does in the clean run'],
  ],
  'pages that differ by a number alone, amid noise': [
    page(`${NOISE} one.onclick = () => load('1').then(say); two.onclick = () => load('2').then(say)`),
    ...['reorder', BOTH, 'race', 'shows “1” in place of “2”'],
  ],
  'the same noise, with no race': [
    page(
      `${NOISE} let last; for (const { id } of [one, two]) window[id].onclick = () => { last = id; load(id).then((text) => last === id && say(text)) }`,
    ),
    ...['reorder', BOTH, 'unchanged', 'as it does in the clean run'],
  ],
  'lines that are added as they come': [
    page(
      "for (const name of ['erst', 'dann']) get(name).then((text) => out.insertAdjacentHTML('beforeend', '<div>' + text + '</div>'))",
    ),
    ...['reorder', [], 'race', 'in another order: “dann”, “erst”'],
  ],
  'a search that waits a second before it asks': [
    page(
      "let timer; document.querySelector('input').oninput = ({ target }) => { clearTimeout(timer); timer = setTimeout(() => get(target.value).then(say), 1000) }",
      '<input>',
    ),
    ...[
      'reorder',
      [
        fill('input', 'alt'),
        waitForElement('#out::-p-text(alt)'),
        fill('input', 'neu'),
        waitForElement('#out::-p-text(neu)'),
      ],
      'race',
      '“alt” in place of “neu”',
    ],
  ],
  'an icon whose colour is all that differs': [
    page(
      "const paint = (fill) => document.querySelector('circle').setAttribute('fill', fill); get('red').then(paint); get('blue').then(paint)",
      '<svg><circle r="30"/></svg>',
    ),
    ...['reorder', [], 'race', '<icon in rgb(255, 0, 0)> in place of <icon in rgb(0, 0, 255)>'],
  ],
  'a button that another takes the place of': [
    page(
      "document.onclick = () => { document.querySelector('button').outerHTML = '<button>Läuft</button>'; fetch('/order', { method: 'POST' }) }",
    ),
    ...['double-submit', [click('#one')], 'repeated', 'A second click'],
  ],
  'a form that the browser submits': [page('', FORM()), 'double-submit', ORDER, 'repeated', 'A second click'],
  'the same form by Enter': [
    page('', FORM()),
    'double-submit',
    [click('input'), ...press('Enter'), ORDER[1]],
    'repeated',
    'press of Enter',
  ],
  'a form that disables its button': [
    page('', FORM('onsubmit="one.disabled = true"')),
    'double-submit',
    ORDER,
    'unchanged',
    'does not send it again',
  ],
  'a button that asks first': [
    page("one.onclick = () => confirm('Sicher?') && fetch('/order', { method: 'POST' })"),
    ...['double-submit', [{ type: 'dialog' }, click('#one')], 'unchanged', 'asks again'],
  ],
  'a checkbox whose write is the same both ways': [
    page(
      "document.querySelector('input').onchange = () => fetch('/order', { method: 'POST' })",
      '<input type="checkbox">',
    ),
    ...['double-submit', [click('input')], 'unchanged', 'switched over'],
  ],
  'an event source, which reconnects by itself': [
    page("new EventSource('/events').onmessage = ({ data }) => say(data)"),
    'cut',
    [],
    'unchanged',
    'It reconnects',
  ],
  'one that is closed on an error': [
    page(
      "const source = new EventSource('/events'); source.onmessage = ({ data }) => say(data); source.onerror = () => source.close()",
    ),
    ...['cut', [], 'silent', 'neither reconnects nor says'],
  ],
  'a socket that is quiet after its greeting, and is never opened again': [
    page('new WebSocket(socketUrl).onmessage = ({ data }) => say(data)'),
    'cut',
    [],
    'silent',
    'neither reconnects nor says',
  ],
  'one that is opened again after 20 seconds': [
    page(
      'const open = () => Object.assign(new WebSocket(socketUrl), { onmessage: ({ data }) => say(data), onclose: () => setTimeout(open, 20000) }); open()',
    ),
    ...['cut', [], 'unchanged', 'It reconnects'],
  ],
  'one that goes back to what it said before it was opened': [
    page(
      "say('Getrennt'); one.onclick = () => Object.assign(new WebSocket(socketUrl), { onopen: () => say('Verbunden'), onclose: () => say('Getrennt') })",
    ),
    ...['cut', [click('#one')], 'changed', 'Shows: “Getrennt”'],
  ],
  'an answer on a socket that says when it is lost': [
    page(
      "const socket = Object.assign(new WebSocket(socketUrl), { onmessage: ({ data }) => out.append(data), onclose: () => two.replaceWith('Getrennt') }); one.onclick = () => socket.send('?')",
    ),
    ...['cut', [click('#one'), waitForElement('text/drei')], 'changed', 'Shows: “Getrennt”'],
  ],
};

export function serveTimingPage(server, name) {
  server.file('/', TIMING_PAGES[name][0]);
  server.route('/api/echo', (response, { url }) => response.end(url.split('?')[1]));
  server.route('/api/long', (response) => {
    response
      .writeHead(200, {
        'Content-Type': 'text/html',
        'X-Content-Type-Options': 'nosniff',
        'Content-Length': 4,
      })
      .write('la');
    setTimeout(() => response.end('ng'), 300);
  });
  server.redirect('/order', '/thanks', 303);
  server.file('/thanks', '<!doctype html><link rel="icon" href="data:,"><h1>Danke</h1>');
  server.stream('/events', 'text/event-stream', 'id: 1\ndata: eins\n\nid: 2\ndata: zwei\n\n');
  server.socket('/feed', (socket) => {
    socket.send('Hallo');
    socket.on('message', () => [' eins', ' zwei', ' drei'].map((word) => socket.send(word)));
  });
}
