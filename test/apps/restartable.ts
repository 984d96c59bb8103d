import { register, startScenarios } from '../../src/sdk/index.ts';

const app = register('App', {
  fetch: (url) =>
    fetch(url)
      .then((response) => response.text())
      .then(() => app.emit('fetched')),
});
const SCENARIOS = '/scenarios.js';

window.restarts = [];
startScenarios({
  scenarios: () => import(SCENARIOS),
  restart(url) {
    if (url === '/next?declined') return false;
    if (url === '/next?broken') throw new Error('out of order');
    window.restarts.push(url);
    return app.emit('started');
  },
}).then(() => app.emit('started'));
