import { register, startScenarios } from '../../src/sdk/index.ts';

// A router of its own, and a login that lives only in memory.
const output = document.querySelector('main').appendChild(document.createElement('output'));
let user = 'nobody';
const render = () =>
  Object.assign(output, { textContent: `${user} at ${location.pathname}${location.hash}` });

function show(url) {
  history.pushState({ own: true }, '', url);
  render();
}

async function go(url) {
  if (url === '/broken') throw new Error('no such page');
  // As a router with loaders does.
  if (url === '/loader') await fetch('/api/loader');
  // As Next.js's does, which returns before it has the page.
  if (url.startsWith('/lazy'))
    return void fetch('/api/lazy').then(() => show(url === '/lazy' ? url : '/login'));
  if (url !== '/guarded') show(url);
}

register('App', {
  logIn(name) {
    user = name;
    render();
  },
  load: (url) => location.assign(url),
  reload: () => location.reload(),
});

// As a router does that redirects while it is set up.
if (location.pathname === '/old') history.replaceState(null, '', '/');
const SCENARIOS = '/scenarios.js';
window.go = go;
startScenarios({
  scenarios: () => import(SCENARIOS),
  serverRendered: location.search.includes('hydrates'),
  navigate: location.pathname === '/no-hook' ? undefined : go,
}).then(render);
