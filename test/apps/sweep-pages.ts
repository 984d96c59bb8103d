// Small pages, each with one way of meeting a fault. They speak several languages, since the judge may know none.

const STYLE = `body { margin: 0; font: 16px system-ui } header { padding: 12px; background: #dde } main { padding: 12px }
  .spinner { width: 24px; height: 24px; border: 3px solid; border-top-color: transparent; border-radius: 50%; animation: spin 1s infinite }
  .toast { position: fixed; right: 20px; bottom: 20px; padding: 20px; background: #00f; color: #fff }
  @keyframes spin { to { rotate: 1turn } }
  @keyframes visit { 0%, 100% { opacity: 0 } 10%, 90% { opacity: 1 } }`;

const KIT = `const out = document.querySelector('#out');
  const call = (path, init) => fetch(path, init).then((response) => (response.ok ? response.json() : Promise.reject(new Error('kaputt'))));
  const load = () => call('/api/todos');
  const show = ({ todos }) => { out.innerHTML = todos.map(({ title }) => '<p>' + (title ?? '') + '</p>').join('') };
  const say = (text) => () => { out.textContent = text };
  const add = (html, parent = document.body) => { parent.insertAdjacentHTML('beforeend', html); return parent.lastElementChild };
  const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const ignore = () => {};`;

const SPINNER = '<div class="spinner"></div>';
const main = (loading = '', more = '') =>
  `<main><h2>Einkauf</h2><div id="out">${loading}</div>${more}</main>`;

function page(script, body = main(SPINNER), bodyClass = '') {
  return `<!doctype html><meta charset="utf-8"><title>Laden</title><link rel="icon" href="data:,"><style>${STYLE}</style>
    <body class="${bodyClass}"><header><b>Laden</b> <a href="/">Start</a></header>${body}<script type="module">${KIT}\n${script}</script>`;
}

const form = (script) =>
  page(
    `const button = document.querySelector('button'); button.onclick = async () => { ${script} }`,
    main('', '<button>Sichern</button>'),
  );
const CLICK = [{ type: 'click', selectors: ['button'] }];
const POST = "fetch('/api/todos', { method: 'POST' })";
const onFailure = (handler, body?) => page(`load().then(show, ${handler})`, body);
const shows = (html) => onFailure(`() => { out.innerHTML = ${JSON.stringify(html)} }`);
const TIP = "['Trink Wasser', 'Steh mal auf', 'Schau ins Grüne', 'Atme durch'][TURN % 4]";
const LOGO = 'data:image/svg+xml,<svg xmlns="http://www.w3.org/2000/svg"><circle cx="9" cy="9" r="9"/></svg>';

/**
 * By name: the page, or a function that makes it from the number of the visit; the verdict and what its sentence says;
 * and the fault and the actions, if they are not a 500 and none. A page that `isForJudge` asks nothing new of the
 * browser, so its saved snapshots are enough for every change.
 */
export const SWEEP_PAGES = {
  'a failure shown as an empty list': {
    html: page(
      `load().catch(() => ({ todos: [] })).then((data) => (data.todos.length ? show(data) : say('まだありません')()))`,
    ),
    is: ['silent', 'just like an empty answer: “まだありません”'],
  },
  'a failure shown as the empty list that the server has anyway': {
    isForJudge: true,
    html: page(`call('/api/drafts').catch(() => []).then(say('Keine Entwürfe'))`),
    is: ['silent', 'just like an empty answer: “Keine Entwürfe”'],
  },
  'an error whose words are in a legend too': {
    isForJudge: true,
    html: onFailure("say('Gestört')", main(SPINNER, '<ul><li>Bereit</li><li>Gestört</li></ul>')),
    is: ['changed', 'Shows: “Gestört”'],
  },
  'an alert whose words the clean page has in another one': {
    isForJudge: true,
    html: page(`load().then(() => { out.innerHTML = '<section><p role="alert">Gestört</p></section>' },
      () => { out.innerHTML = '<form><p role="alert">Gestört</p></form>' })`),
    is: ['changed', 'Shows: “Gestört”'],
  },
  'an empty state with an orange picture and button': {
    isForJudge: true,
    html: page(`load().catch(() => ({ todos: [] })).then((data) => data.todos.length ? show(data) :
      (out.innerHTML = '<p style="color: #f60">📦</p><p>Noch leer</p><button style="background: #f60">Anlegen</button>'))`),
    is: ['silent', 'just like an empty answer'],
  },
  'a failure shown as a count of none': {
    isForJudge: true,
    html: page(
      `load().catch(() => ({ total: 0 })).then(({ total }) => say(total ? 'Es gibt Aufgaben' : 'Alles erledigt')())`,
    ),
    is: ['silent', '“Alles erledigt”'],
  },
  'an empty state that is there from the start': {
    isForJudge: true,
    html: onFailure('ignore', main('Nichts da')).replace(
      'then(show',
      'then((data) => data.todos.length && show(data)',
    ),
    is: ['silent', 'just like an empty answer: “Nichts da”'],
  },
  'content that is gone without a word': { html: shows(''), is: ['silent', 'Gone: “Milk”'] },
  'a greeting that has lost its name': {
    isForJudge: true,
    html: page(
      `load().then(({ todos }) => say('Kauf heute ' + todos[0].title)(), ignore)`,
      main('Kauf heute'),
    ),
    is: ['silent', 'Gone: “Kauf heute Milk”'],
  },
  'a message that nobody can see': {
    html: shows(`<p hidden>Fehler a</p><p style="opacity: 0">Fehler b</p><p style="position: absolute; left: -999px">Fehler c</p>
      <p style="width: 1px; height: 1px; overflow: hidden">Fehler d</p><div style="height: 0; overflow: hidden"><p>Fehler e</p></div>
      <p style="color: transparent">Fehler f</p><p style="color: white">Fehler i</p><p style="position: fixed; top: 100%">Fehler g</p>
      <div style="position: relative"><p>Fehler h</p><div style="position: absolute; inset: 0; background: #fff"></div></div>`),
    is: ['silent', 'Gone: “Milk”'],
  },
  'a failure that leads to another screen': {
    isForJudge: true,
    html: shows([...'abcdefghijklmn'].map((letter) => `<span>Regal ${letter}</span>`).join('<br>')),
    is: ['silent', 'Gone: “Milk”'],
  },
  'a failure that signs the user out': {
    html: shows('<label>Kennwort <input type="password"></label>'),
    is: ['silent', 'as if they had been signed out'],
  },
  'a 401 that asks for a sign-in': {
    isForJudge: true,
    html: shows('<label>Kennwort <input type="password"></label>'),
    fault: 'status-401',
    is: ['changed', 'asks the user to sign in'],
  },

  'a failed write that says it worked': {
    isForJudge: true,
    html: form(`await ${POST}; say('Gesichert')()`),
    actions: CLICK,
    is: ['silent', 'as if it had worked'],
  },
  'a failed write with a toast of success': {
    isForJudge: true,
    html: form(
      `await ${POST}; const toast = add('<p class="toast">Gesichert</p>'); await wait(2500); toast.remove()`,
    ),
    actions: CLICK,
    is: ['silent', 'as if it had worked'],
  },
  'a failed write with a toast of success that is soon gone': {
    html: form(
      `await ${POST}; const toast = add('<p class="toast">Gesichert</p>'); await wait(250); toast.remove()`,
    ),
    actions: CLICK,
    is: ['silent', 'as if it had worked'],
  },
  'a failed write that does nothing': {
    isForJudge: true,
    html: form(
      `button.textContent = 'Moment'; if ((await ${POST}).ok) say('Gesichert')(); button.textContent = 'Sichern'`,
    ),
    actions: CLICK,
    is: ['silent', 'nothing tells the user'],
  },
  'a write whose odd answer does nothing': {
    isForJudge: true,
    html: form(`if ((await call('/api/todos', { method: 'POST' })).total) button.remove()`),
    fault: 'null-fields',
    actions: CLICK,
    is: ['silent', 'has no effect'],
  },
  'a failed write that its button tells of': {
    isForJudge: true,
    html: form(`button.textContent = (await ${POST}).ok ? 'Gesichert' : 'Ging nicht'`),
    actions: CLICK,
    is: ['changed', '“Ging nicht”'],
  },
  'an edit that is shown at once and never taken back': {
    isForJudge: true,
    html: form(`say('Erledigt')(); fetch('/api/todos', { method: 'PUT' })`),
    actions: CLICK,
    is: ['silent', 'as if it had worked'],
  },
  'a comment that is shown at once and never taken back': {
    html: form(`const text = document.querySelector('input').value; say('Du: ' + text)();
      await fetch('/api/comments', { method: 'POST', body: JSON.stringify({ text }) })`).replace(
      '<button>',
      '<input value="Hallo"><button>',
    ),
    actions: CLICK,
    is: ['silent', 'as if it had worked'],
  },
  'a failed write that a field’s bubble tells of': {
    html: form(`const field = document.querySelector('input'); if ((await ${POST}).ok) return say('Gesichert')();
      field.setCustomValidity('Ging nicht'); field.reportValidity()`).replace('<button>', '<input><button>'),
    actions: CLICK,
    is: ['changed', '“Ging nicht”'],
  },
  'a counter that nothing waits for': {
    isForJudge: true,
    html: form(`const toast = add('<p class="toast">Danke</p>'); ${POST}; await wait(900); toast.remove()`),
    actions: CLICK,
    is: ['unchanged', 'as it does in the clean run'],
  },

  undefined: {
    isForJudge: true,
    html: page(
      `fetch('/api/todos').then((response) => response.json()).then(({ total }) => say('Anzahl: ' + total)())`,
    ),
    is: ['junk', '“Anzahl: undefined”'],
  },
  'null from a null field': {
    isForJudge: true,
    html: page(`load().then(({ total }) => say('Anzahl: ' + total)())`),
    fault: 'null-fields',
    is: ['junk', '“Anzahl: null”'],
  },
  'null in an editor of JSON': {
    html: page(`load().then(({ total }) => add('<pre><b>"total"</b> <i>' + total + '</i></pre>'))`, main()),
    fault: 'null-fields',
    is: ['changed', '“null”'],
  },
  'a translation key': { html: shows('errors.todos.loadFailed'), is: ['junk', '“errors.todos.loadFailed”'] },
  'a stack trace': {
    isForJudge: true,
    html: onFailure('(error) => say(error.stack)()'),
    is: ['junk', 'Error: kaputt at'],
  },

  'a mistake that is only logged': {
    html: onFailure(
      `(error) => { out.replaceChildren(); try { error.response.status } catch (caught) { console.error('[ui]', caught) } }`,
    ),
    is: ['crash', 'only the console says why: TypeError: Cannot read'],
  },
  'a mistake that is logged and told of': {
    isForJudge: true,
    html: page(
      `load().then(({ todos }) => say(todos[0].title.trim())()).catch((error) => { console.error(error); say('Ging nicht')() })`,
    ),
    fault: 'null-fields',
    is: ['changed', '“Ging nicht”'],
  },
  'a failure that is only logged': {
    isForJudge: true,
    html: onFailure('(error) => { out.replaceChildren(); console.error(error) }'),
    fault: 'offline',
    is: ['silent', 'Gone: “Milk”'],
  },
  'an error that is told of and thrown on': {
    isForJudge: true,
    html: onFailure(`(error) => { say('Ging nicht')(); throw error }`),
    is: ['changed', '“Ging nicht”'],
  },
  'an error message that an empty list gets too': {
    isForJudge: true,
    html: page(
      `load().then(({ todos }) => say(todos[0].title)()).catch((error) => { console.error(error); say('Ging nicht')() })`,
    ),
    is: ['changed', '“Ging nicht”'],
  },

  'only the header': {
    isForJudge: true,
    html: onFailure(`() => out.parentNode.remove()`),
    is: ['blank', 'Only the header is left'],
  },
  'only a header of plain elements': {
    isForJudge: true,
    html: onFailure('ignore', '<div id="out"></div><p class="toast">Kekse?</p>').replaceAll('header', 'div'),
    is: ['blank', 'Only the header is left'],
  },

  'a spinner beside a tip that the server chose': {
    isForJudge: true,
    html: (visit) => page(`add('<p>' + ${TIP.replace('TURN', visit)} + '</p>'); load().then(show, ignore)`),
    is: ['stuck', 'spinner'],
  },
  'a spinner over tips that take turns': {
    html: page(
      `let turn = 0; const tip = add('<p></p>', out); setInterval(() => { tip.textContent = ${TIP.replace('TURN', 'turn++')} }, 900);
      load().then(show, ignore)`,
    ),
    is: ['stuck', 'spinner'],
  },
  'a loading screen that covers the error': {
    html: page(
      `const screen = add('<div style="position: fixed; inset: 0; background: #fff">${SPINNER}</div>');
      load().then((data) => { show(data); screen.remove() }, say('Ging nicht'))`,
      main(),
    ),
    is: ['stuck', 'spinner'],
  },
  'a call that stops the page, and whose failure is ignored': {
    html: page(`const request = new XMLHttpRequest(); request.open('GET', '/api/todos', false); request.send();
      if (request.status === 200) show(JSON.parse(request.response))`),
    is: ['stuck', 'spinner'],
  },
  'retries without end': {
    html: page('const again = () => load().then(show, again); again()'),
    is: ['stuck', 'spinner'],
  },

  'a rightly empty list with no spinner': {
    isForJudge: true,
    html: onFailure('ignore', '<div id="out"></div>'),
    fault: 'empty-arrays',
    is: ['changed', 'Gone: “Milk”'],
  },
  'a missing logo': {
    html: page(
      `load().then(() => add(${JSON.stringify(`<span><img width="20" height="20" src='${LOGO}'>Laden</span>`)}, document.querySelector('header')), ignore)`,
      main(),
    ),
    is: ['changed', 'Gone: '],
  },

  'a missing version number': {
    isForJudge: true,
    html: page(`load().then(() => add('<footer>Fassung 1.2.3</footer>'), ignore)`, main()),
    is: ['changed', 'Gone: “Fassung 1.2.3”'],
  },

  'an error half a second late': {
    isForJudge: true,
    html: onFailure(`() => { out.replaceChildren(); setTimeout(say('Не удалось'), 500) }`),
    is: ['changed', '“Не удалось”'],
  },
  'an error after a minute of retries': {
    html: page(
      `const again = (ms) => load().then(show, ms > 32000 ? say('Не удалось') : () => wait(ms).then(() => again(2 * ms))); again(1000)`,
    ),
    is: ['changed', '“Не удалось”'],
  },
  'an error after retries that each ask the browser something first': {
    html: page(`const again = (left) => cookieStore.get('token').then(load)
      .then(show, left ? () => wait(2000).then(() => again(left - 1)) : say('Не удалось')); again(4)`),
    is: ['changed', '“Не удалось”'],
  },
  'an error after retries in a worker': {
    html: page(`const source = 'const again = (left) => fetch("' + origin + '/api/todos").then((response) => response.ok ? response.json().then(postMessage) : left ? setTimeout(again, 5000, left - 1) : postMessage(0)); again(3)';
      new Worker(URL.createObjectURL(new Blob([source]))).onmessage = ({ data }) => (data ? show(data) : say('Не удалось')())`),
    is: ['changed', '“Не удалось”'],
  },
  'a toast that leaves': {
    isForJudge: true,
    html: onFailure(
      `async () => { out.replaceChildren(); await wait(1500); const toast = add('<p class="toast">Échec</p>'); await wait(400); toast.remove() }`,
    ),
    is: ['changed', '“Échec”'],
  },
  'a toast that an animation takes away': {
    isForJudge: true,
    html: onFailure(
      `() => { out.replaceChildren(); add('<p class="toast" style="animation: visit 3s both">Échec</p>') }`,
    ),
    is: ['changed', '“Échec”'],
  },
  'an alert': {
    html: onFailure(`() => { document.body.replaceChildren(); alert('Échec') }`),
    is: ['changed', '“Échec”'],
  },
  'an error in a closed shadow root': {
    html: onFailure(`() => { out.attachShadow({ mode: 'closed' }).innerHTML = '<p>Échec</p>' }`),
    is: ['changed', '“Échec”'],
  },
  'an error in a frame': {
    html: shows('<iframe srcdoc="<p>Fehlgeschlagen</p>"></iframe>'),
    is: ['changed', '“Fehlgeschlagen”'],
  },
  'an offer that comes by a timer': {
    isForJudge: true,
    html: page(
      `setTimeout(() => add('<p class="toast">Angebot des Tages</p>'), 8000); load().then(show, say(''))`,
    ),
    is: ['silent', 'Gone: “Milk”'],
  },

  'a class on the body that differs between runs': {
    isForJudge: true,
    html: (visit) => page(`load().then(show, say(''))`, undefined, `variant-${'abc'[visit % 3]}`),
    is: ['silent', 'Gone: “Milk”'],
  },
  'a page that stalls for two seconds': {
    html: page(`const stall = () => { for (const end = Date.now() + 2100; Date.now() < end; ); };
      load().then(show, () => { stall(); setTimeout(say('Ging nicht'), 300) })`),
    is: ['changed', '“Ging nicht”'],
  },
  'a clock, a random tip and a harmless failure': {
    html: page(
      `const clock = add('<p></p>'); setInterval(() => { clock.textContent = 'Seit ' + Math.round(performance.now()) + ' ms' }, 40);
      add('<p>' + ${TIP.replace('TURN', 'Math.floor(Math.random() * 4)')} + '</p>'); load().catch(ignore)`,
      main(),
    ),
    is: ['unchanged', 'as it does in the clean run'],
  },
  'a long page whose menu closes on a resize, and drops events that seem old': {
    html: page(
      `document.querySelector('button').onclick = () => {
        const [item, since] = [add('<a id="item">Neu laden</a>', out), performance.now()];
        item.onclick = ({ timeStamp }) => timeStamp >= since && load().then(show, say('Ging nicht'));
        onresize = () => item.remove();
      }`,
      main('', '<button>Menü</button><p style="height: 1500px"></p>'),
    ),
    actions: [...CLICK, { type: 'click', selectors: ['#item'] }],
    is: ['changed', '“Ging nicht”'],
  },
  'a page that is never the same twice': {
    isForJudge: true,
    html: page(
      `for (let line = 0; line < 8; line++) add('<p>' + crypto.randomUUID().replace(/\\d/g, 'x') + '</p>'); load().catch(ignore)`,
      main(),
    ),
    is: ['inconclusive', 'differs between two clean runs'],
  },
  'a page that is drawn on a canvas': {
    html: page(
      `const draw = (text) => out.firstChild.getContext('2d').fillText(text, 10, 20); load().then(() => draw('Milk'), () => draw('Ging nicht'))`,
      main('<canvas></canvas>'),
    ),
    is: ['inconclusive', 'canvas'],
  },
};
