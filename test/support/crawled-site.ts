const NAV = `<nav><a href="/">Home</a> <a href="/about">About</a> <a href="/logout">Bye</a> <a href="#">Menu</a></nav>`;
const ME =
  "fetch('/api/me').then((response) => response.ok || (out.textContent = 'Who?'), () => { out.textContent = 'Who?' });";
const page = (body, script = '') =>
  `<!doctype html><link rel="icon" href="data:,">${NAV}<main><h1>Shop</h1>${body}<p id="out"></p></main><script>${ME}${script}</script>`;

/** A site whose page for an order hides a failure, with every kind of link that a crawl must not follow. */
export function serveCrawledSite(server, otherServer) {
  const links = [
    '/orders/1',
    '/orders/2',
    '/orders/1/delete',
    '/away',
    '/tidy',
    `${otherServer.origin}/elsewhere`,
  ];
  server.file(
    '/',
    page(`${links.map((href) => `<a href="${href}" onclick="fetch('/api/clicked', { method: 'POST' })">Go</a> `).join('')}
      <a href="/orders/3/drop-it" data-method="delete">X</a> <form method="post" action="/subscribe"><button>Join</button></form>`),
  );
  server.file(
    '/about',
    page('<a href="/about#/team">Team</a>', "if (location.hash) fetch('/api/team').catch(() => {})"),
  );
  for (const id of [1, 2])
    server.file(
      `/orders/${id}`,
      page(
        '',
        `fetch('/api/orders/${id}').then((response) => response.json()).then(({ todos }) => { out.textContent = todos[0].title }).catch(() => {})`,
      ),
    );
  server.redirect('/away', `${otherServer.origin}/away`);
  server.file('/tidy', page('', "fetch('/api/orders/1', { method: 'DELETE' })"));
}

export const VISITED = ['/about', '/orders/1', '/about#/team'];

/** What the servers have had that a crawl must never send. */
export const forbiddenIn = (server, otherServer) => [
  ...server.seen.filter(({ method, path }) => method !== 'GET' || /logout|delete|drop|orders\/2/.test(path)),
  ...otherServer.seen,
];
