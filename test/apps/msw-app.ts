import { HttpResponse, http } from 'msw';
import { setupWorker } from 'msw/browser';

// As an API client does when it is made.
window.keptFetch = fetch.bind(window);

const worker = setupWorker(
  http.all('*/api/me', ({ request }) => {
    window.handled = (window.handled ?? 0) + 1;
    return HttpResponse.json({ name: 'From MSW', beta: request.headers.get('x-beta') });
  }),
);

worker.start({ quiet: true, onUnhandledRequest: 'bypass' }).then(async () => {
  const outcome = await fetch('/api/me').then(({ status }) => status, String);
  document
    .querySelector('main')
    .append(Object.assign(document.createElement('output'), { textContent: outcome }));
});
