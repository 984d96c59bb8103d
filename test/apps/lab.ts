import { register, startScenarios } from '../../src/sdk/index.ts';

const main = document.querySelector('main');
const add = (tag, properties) => main.appendChild(Object.assign(document.createElement(tag), properties));

const output = add('output', { textContent: 'Ready', style: 'display: block' });
const show = (text) => Object.assign(output, { textContent: text }).textContent;
const field = add('input', {
  ariaLabel: 'Name',
  onkeydown: ({ key }) => void (key === 'Enter' && show(`Entered ${field.value}`)),
});
add('button', {
  textContent: 'Press',
  onclick: ({ isTrusted }) => show(`Clicked, trusted: ${isTrusted}`),
  ondblclick: () => show('Clicked twice'),
  onmouseenter: () => show('Hovered'),
});

const lab = register('Lab', {
  async fetch(url, init) {
    const outcome = await fetch(url, init).then(
      async (response) => ({ status: response.status, text: await response.text() }),
      (error) => ({ error: error.name }),
    );
    lab.emit('fetched', { url }, outcome);
    return outcome;
  },
  xhr: (url) =>
    new Promise((resolve) => {
      const xhr = new XMLHttpRequest();
      xhr.onloadend = () => resolve({ status: xhr.status, text: xhr.responseText });
      xhr.open('GET', url);
      xhr.send();
    }),
  emit: (...signal) => lab.emit(...signal),
  echo: (value) => value,
  showLater: (text) => void setTimeout(show, 50, text),
  mountLater: (id) => void setTimeout(() => register('Row', { id: () => id }, { selector: { id } }), 50),
  crash() {
    throw new Error('out of order');
  },
});

const SCENARIOS = '/scenarios.js';
startScenarios({ scenarios: () => import(SCENARIOS), reset: () => ({ 'X-Run': 'private' }) }).then(() =>
  lab.emit('started'),
);
