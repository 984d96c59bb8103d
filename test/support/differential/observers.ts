// These run in the page. Each makes one kind of request, and gives all that the page can tell of it.

function observers() {
  const TRANSPORT = /^(date|connection|keep-alive|transfer-encoding|content-length|access-control-.*)$/;
  const ownHeaders = (pairs) => pairs.filter(([name]) => name && !TRANSPORT.test(name));

  const viaFetch = (init) => (url) =>
    fetch(url, init).then(
      async (response) => ({
        ...Object.fromEntries(
          ['status', 'statusText', 'ok', 'type', 'url', 'redirected'].map((key) => [
            key,
            response.clone()[key],
          ]),
        ),
        isResponse: response instanceof Response,
        hasBody: response.body !== null,
        headers: ownHeaders([...response.headers]),
        text: await response.text().catch(String),
      }),
      (error) => String(error),
    );

  const viaXhr =
    ({ method = 'GET', body = null, responseType = '', timeout = 0, afterSend = () => {} } = {}) =>
    (url) =>
      new Promise((resolve) => {
        const xhr = new XMLHttpRequest();
        const events = [];
        for (const type of [
          'loadstart',
          'readystatechange',
          'progress',
          'load',
          'error',
          'abort',
          'timeout',
          'loadend',
        ])
          xhr.addEventListener(type, ({ target, constructor: kind }) => {
            const event = `${kind.name} ${type} ${xhr.readyState} ${xhr.status} ${target === xhr}`;
            // How many pieces a body comes in is chance.
            if (!events.includes(event)) events.push(event);
          });
        xhr.onloadend = () => {
          const { status, statusText, responseURL, response } = xhr;
          const lines = xhr.getAllResponseHeaders().split('\r\n');
          const headers = ownHeaders(lines.map((line) => line.split(': ')));
          const type = xhr.getResponseHeader('Content-Type');
          resolve({ status, statusText, responseURL, response, headers, type, events });
        };
        xhr.open(method, url);
        Object.assign(xhr, { responseType, timeout }).send(body);
        afterSend(xhr);
      });

  const viaElement = (tag, read) => (src) =>
    new Promise((resolve) => {
      window.ran = false;
      const element = Object.assign(document.createElement(tag), { src });
      element.onload = element.onerror = ({ type }) => {
        resolve({ type, seen: read(element) });
        element.remove();
      };
      document.body.append(element);
    });

  /** What only the browser's own objects get right. */
  const native = {
    'xhr sync'(url) {
      const xhr = new XMLHttpRequest();
      xhr.open('GET', url, false);
      try {
        xhr.send();
      } catch ({ name }) {
        return name;
      }
      return [xhr.status, xhr.responseText];
    },
    'xhr upload': (url) =>
      new Promise((resolve) => {
        const [xhr, events] = [new XMLHttpRequest(), []];
        for (const type of ['loadstart', 'load', 'error'])
          xhr.upload.addEventListener(type, ({ isTrusted, total }) => events.push([type, isTrusted, total]));
        xhr.onloadend = ({ isTrusted }) =>
          resolve([events, isTrusted, Object.getOwnPropertyNames(xhr), xhr.constructor === XMLHttpRequest]);
        xhr.open('POST', url);
        xhr.send(new Blob(['sent']));
      }),
    async 'fetch foreign Request'(url) {
      const frame = document.body.appendChild(document.createElement('iframe'));
      const seen = await viaFetch()(new frame.contentWindow.Request(url, { method: 'POST', body: 'sent' }));
      frame.remove();
      return seen;
    },
    async 'fetch Request'(url) {
      const request = new Request(url, { method: 'POST', body: new Blob(['sent']) });
      const response = await fetch(request).catch(String);
      const misuse = await fetch(url, { body: 'on a GET' }).catch(String);
      const isFrozen = await Promise.try(() => response.headers.set('a', 'b')).catch(({ name }) => name);
      return [request.bodyUsed, Object.keys(response), Object.hasOwn(response, 'url'), misuse, isFrozen];
    },
  };

  return {
    ...native,
    'fetch timeout': (url) => viaFetch({ signal: AbortSignal.timeout(30) })(url),
    'xhr timeout': viaXhr({ timeout: 30 }),
    'xhr late timeout': viaXhr({ afterSend: (xhr) => Object.assign(xhr, { timeout: 30 }) }),
    'xhr stop': viaXhr({ afterSend: () => setTimeout(stop, 30) }),
    'fetch Request timeout': (url) => viaFetch()(new Request(url, { signal: AbortSignal.timeout(30) })),
    'xhr abort': viaXhr({ afterSend: (xhr) => setTimeout(() => xhr.abort(), 30) }),
    fetch: viaFetch(),
    'fetch POST': viaFetch({ method: 'POST', body: 'sent', credentials: 'include' }),
    async 'fetch form'(url) {
      const body = new FormData();
      body.append('file', new Blob(['sent']));
      const seen = await viaFetch({ method: 'POST', body })(url);
      return JSON.stringify(seen).replace(/WebKitFormBoundary\w+/g, '');
    },
    'fetch manual': viaFetch({ redirect: 'manual' }),
    'fetch no-cors': viaFetch({ mode: 'no-cors' }),
    xhr: viaXhr(),
    'xhr POST': viaXhr({ method: 'POST', body: 'sent', responseType: 'json' }),
    script: viaElement('script', () => window.ran),
    image: viaElement('img', (image) => image.naturalWidth),
    // The frame's script adds a frame, and their number can be read across origins.
    frame: viaElement('iframe', (frame) => frame.contentWindow.length),
  };
}

function takeCookies() {
  const cookies = document.cookie.split('; ').filter(Boolean).sort();
  // biome-ignore lint/suspicious/noDocumentCookie: it is synchronous
  for (const cookie of cookies) document.cookie = `${cookie}; Max-Age=0; Path=/`;
  return cookies;
}

/** Makes each of `[kind, url]` in turn. */
export function observeAll(page, requests) {
  return page.evaluate(`(async () => {
    const [observers, results] = [(${observers})(), []];
    for (const [kind, url] of ${JSON.stringify(requests)})
      results.push({ seen: await observers[kind](url), cookies: (${takeCookies})() });
    return results;
  })()`);
}

export async function observeDocument(page, url) {
  await page.evaluate('window.isOld = true');
  const failure = await page.goto(url).then(() => undefined, String);
  // The error page comes after the failure, and would cut the next visit short.
  if (failure && !failure.includes('ERR_ABORTED'))
    await page.waitForFunction('location.protocol === "chrome-error:" && !window.isOld', { polling: 20 });
  if (failure) return { seen: 'no page' };
  return page.evaluate(`({
    seen: {
      href: location.href,
      type: document.contentType,
      status: performance.getEntriesByType('navigation')[0].responseStatus,
      frames: length,
    },
    cookies: location.protocol === 'http:' && (${takeCookies})(),
  })`);
}
