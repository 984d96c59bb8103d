import { clientsClaim } from 'workbox-core';
import { precacheAndRoute } from 'workbox-precaching';
import { registerRoute } from 'workbox-routing';
import { NetworkFirst, NetworkOnly } from 'workbox-strategies';

self.skipWaiting();
clientsClaim();
precacheAndRoute(['/', '/app.js'].map((url) => ({ url, revision: '1' })));
registerRoute(({ url }) => url.pathname === '/graphql', new NetworkFirst());
registerRoute(({ url }) => url.pathname === '/graphql', new NetworkOnly(), 'POST');
