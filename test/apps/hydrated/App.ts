import { createElement as h, StrictMode, useEffect, useId, useState } from 'react';
import { ScenarioProvider } from '../../../src/sdk/react.ts';

function Page({ path }) {
  const [status, setStatus] = useState('waiting');
  useEffect(() => void fetch('/api/first').then((response) => setStatus(response.status)), []);
  return h('output', { id: useId() }, `${path} ${status}`);
}

/** Its router is state, as in Next.js, and so works only once it has mounted. */
export function App({ first, scenarios }) {
  const [path, setPath] = useState(first);
  const navigate = (url) => {
    history.pushState(null, '', url);
    setPath(url);
  };
  return h(StrictMode, null, h(ScenarioProvider, { scenarios, navigate }, h(Page, { path })));
}

export const Document = (props) =>
  h(
    'html',
    { lang: 'en' },
    h('head', null, h('link', { rel: 'icon', href: 'data:,' })),
    h('body', null, h(App, props), h('script', { type: 'module', src: '/app.js' })),
  );
