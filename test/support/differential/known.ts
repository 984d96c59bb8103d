const isFetch = (kind) => kind.startsWith('fetch');
const isOpaque = ({ kind, way }) => kind === 'fetch no-cors' && way === 'cross-origin';
const inLink = ({ place }, ...conditions) => place === 'link' && conditions.every(Boolean);

/** Each way in which a page can tell a rule from the real thing, with Chrome's reason. docs/reach.md has them all. */
export const KNOWN_DIFFERENCES = [
  {
    reason:
      'Chrome stores the cookie of an answered no-cors request even if the request sends no credentials',
    covers: (trial) =>
      isOpaque(trial) &&
      trial.place !== 'link' &&
      (/^(add|change) cookie$/.test(trial.name) ||
        (trial.name === 'mock headers' && trial.place === 'network')),
  },
  {
    reason: 'Chrome keeps the Referer of a request that has been redirected',
    covers: ({ place, name, way }) => place === 'network' && name === 'send referer' && way === 'redirected',
  },
  {
    reason: 'while the debugger intercepts, Chrome drops Origin when a redirect turns a POST into a GET',
    covers: ({ place, name, kind, way }) =>
      (name === 'unmatched redirect'
        ? place !== 'link'
        : name === 'throttled redirect' && place === 'worker') &&
      kind.endsWith('POST') &&
      way === 'cross-origin',
  },
  {
    reason: 'script cannot make a 204 with a body, while Chrome gives its own an empty stream',
    covers: ({ place, name, kind }) => place !== 'network' && name === '204' && isFetch(kind),
  },
  {
    reason: 'the browser follows redirects without asking the page',
    covers: (trial) => inLink(trial, trial.way === 'redirected' || trial.name === 'remove redirect'),
  },
  {
    reason: 'a gate sees only the last response of a chain of redirects',
    covers: ({ place, name }) => place !== 'network' && name === 'fail a redirect',
  },
  {
    reason: 'the browser stores the server’s cookies before the page has the response',
    covers: (trial) => inLink(trial, /^(lost response|change cookie|remove cookie)$/.test(trial.name)),
  },
  {
    reason: 'script may not set these request headers, nor any of its own on a no-cors request',
    covers: (trial) =>
      inLink(
        trial,
        /^send (referer|no referer|user-agent|cookie)$/.test(trial.name) ||
          (trial.name === 'send x-beta' && trial.kind === 'fetch no-cors'),
      ),
  },
  {
    reason: 'what the page sends to another origin needs that server’s CORS headers',
    covers: (trial) =>
      inLink(trial, trial.way === 'cross-origin', /^(add CORS|send x-beta)$/.test(trial.name)),
  },
];
