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

/** The distinct statuses that new dedicated workers get for `/from-cache`. With this many, one wins any race that there is. */
export function firstStatusesOfWorkers(page, server) {
  server.file('/worker.js', 'fetch("/from-cache").then(({ status }) => postMessage(status))');
  return page.evaluate(async () => {
    const start = () => new Promise((onmessage) => Object.assign(new Worker('/worker.js'), { onmessage }));
    const messages = await Promise.all(Array.from({ length: 16 }, start));
    return [...new Set(messages.map(({ data }) => data))];
  });
}
