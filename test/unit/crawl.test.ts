import { expect, test } from 'vitest';
import { CrawlPlan, describeCrawlGaps, describePage } from '../../src/sweep/crawl/crawl-plan.ts';
import { reasonToSkip, reasonToStop } from '../../src/sweep/crawl/unsafe-links.ts';

const SITE = 'https://app.example';
const link = (address, more = {}) => ({
  url: address.startsWith('/') ? SITE + address : address,
  words: '',
  ...more,
});
const planned = (links, more = 50) => new CrawlPlan(SITE, ['/'], more).add(links).map(describePage);

test.for([
  ['/orders/7 /orders/8 /orders/8/items /orders/new', '/orders/7 /orders/8/items /orders/new'],
  ['/products/kettle /products/mug /products', '/products/kettle /products'],
  ['/blog/hello-world /blog/second-post', '/blog/hello-world'],
  ['/u/ann /u/bob /u/me', '/u/ann /u/me'],
  ['/about /contact-us /terms-of-use /team', '/about /contact-us /terms-of-use /team'],
  [
    '/settings/profile /settings/api-keys /settings/audit-log',
    '/settings/profile /settings/api-keys /settings/audit-log',
  ],
  ['/list /list?page=2 /list/?sort=age /list#top /index.html /#top', '/list'],
  ['/?view=cart /?view=help /?view=cart&id=2', '/?view=cart /?view=help'],
  ['/#/ /#/mail/1 /#/mail/2 /#!/about', '/#/mail/1 /#!/about'],
  ['https://other.example/a http://app.example/b mailto:a@app.example blob:https://app.example/1', ''],
  ['//other.example/a', '/.//other.example/a'],
])('of the links %s, a crawl visits %s', ([addresses, visited]) => {
  expect(planned(addresses.split(' ').map((address) => link(address))).join(' ')).toBe(visited);
});

test('a menu’s pages are each of their own kind', () => {
  const links = ['/shop/gift-cards', '/shop/store-finder'].map((address) =>
    link(address, { isInNavigation: true }),
  );
  expect(planned(links)).toHaveLength(2);
});

test.for([
  ['/logout', '', 'signs out'],
  ['/users/sign_out', '', 'signs out'],
  ['/auth?action=signOut', '', 'signs out'],
  ['/bye', 'Log out', 'signs out'],
  ['/bye', 'Se déconnecter', 'signs out'],
  ['/bye', 'ログアウト', 'signs out'],
  ['/#/items/3/delete', '', 'deletes'],
  ['/api/removeItem?id=3', '', 'deletes'],
  ['/items/3/x', 'fa fa-trash', 'deletes'],
  ['/items/3/x', 'Konto löschen', 'deletes'],
  ['/cart/clear', '', 'does more than open a page'],
  ['/x5', '🗑️', 'deletes'],
  ['/cart/add?id=3', '', 'does more than open a page'],
  ['/x6', 'Add to cart', 'does more than open a page'],
  ['/items/add', 'New item dropdown-toggle', undefined],
  ['/terms.pdf', '', 'is a file'],
  ['/100%', '', undefined],
  ['/blog/outlook', 'Catalog outline', undefined],
  ['/delivery', 'Deleted items, and models', undefined],
  ['/login', 'Sign in', undefined],
])('%s, which says "%s", is skipped as: %s', ([address, words, reason]) => {
  expect(reasonToSkip(link(address, { words }), SITE)).toBe(reason);
});

test('an address is skipped if any link tells what it does, and does not stand for its kind', () => {
  const links = [link('/items/1'), link('/items/1', { acts: true }), link('/items/2')];
  expect(planned(links)).toEqual(['/items/1 (it does more than open a page)', '/items/2']);
});

test.for([
  ['DELETE', '/api/items/3', 'deletes'],
  ['POST', '/api/items/3/remove', 'deletes'],
  ['GET', '/api/logout', 'signs out'],
  ['GET', '/api/trash', undefined],
  ['POST', '/graphql', undefined],
])('a page that sends %s %s as it loads is stopped as: %s', ([method, path, reason]) => {
  expect(reasonToStop({ method, url: SITE + path })).toBe(reason);
});

test('what is beyond the number of pages is counted', () => {
  const plan = new CrawlPlan(SITE, ['/'], 1);
  plan.add(['/a', '/logout', '/b'].map((address) => link(address)));
  expect([plan.add([link('/b'), link('/c')]).length, plan.next.address]).toEqual([1, '/a']);
  expect(describeCrawlGaps(plan.pages, 2)).toEqual([
    'The crawl stopped at 2 pages, and left 2 more kinds unvisited.',
  ]);
});
