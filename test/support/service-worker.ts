/** Sends each request on to the network, but for `/from-cache`, which it answers itself. */
export const PASSING_WORKER = `onfetch = (event) =>
  event.respondWith(event.request.url.includes('/from-cache') ? new Response('cached') : fetch(event.request));`;

/** Resolves when the worker controls the page. */
export async function installServiceWorker(page, server, script = PASSING_WORKER) {
  server.file(
    '/sw.js',
    `oninstall = () => skipWaiting(); onactivate = (event) => event.waitUntil(clients.claim()); ${script}`,
  );
  await page.evaluate(
    () =>
      new Promise((resolve) => {
        navigator.serviceWorker.oncontrollerchange = () => resolve();
        navigator.serviceWorker.register('/sw.js');
      }),
  );
}
