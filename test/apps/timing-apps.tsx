/** @jsxImportSource react */
import {
  QueryClient,
  QueryClientProvider,
  useMutation,
  useQuery,
  useQueryClient,
} from '@tanstack/react-query';
import axios from 'axios';
import { StrictMode, useEffect, useRef, useState } from 'react';
import { createRoot } from 'react-dom/client';

// Small apps whose faults are of order and timing. The address names one, and the version: `/?search=flawed`.

const get = (url, signal?) => fetch(url, { signal }).then((response) => response.json());
const List = ({ items = [] }) => (
  <ul>
    {items.map((item) => (
      <li key={item}>{item}</li>
    ))}
  </ul>
);

function useDebounced(value, ms) {
  const [settled, settle] = useState(value);
  useEffect(() => {
    const timer = setTimeout(settle, ms, value);
    return () => clearTimeout(timer);
  }, [value, ms]);
  return settled;
}

function Search({ version }) {
  const [text, setText] = useState('');
  const [items, setItems] = useState([]);
  useEffect(() => {
    if (!text) return;
    const stale = new AbortController();
    get(`/api/search?q=${text}`, version === 'aborts' ? stale.signal : undefined).then(
      (found) => (version === 'ignores' && stale.signal.aborted) || setItems(found.items),
      () => {},
    );
    return () => stale.abort();
  }, [text, version]);
  return (
    <>
      <input aria-label="Search" value={text} onChange={({ target }) => setText(target.value)} />
      <List items={items} />
    </>
  );
}

/** The flawed one copies each answer into state, which undoes what the query's key is for. */
function QuerySearch({ version }) {
  const [text, setText] = useState('');
  const [copied, copy] = useState([]);
  const q = useDebounced(text, 300);
  const { data, isFetching } = useQuery({
    queryKey: ['search', q],
    enabled: q !== '',
    async queryFn() {
      const { items } = await get(`/api/search?q=${q}`);
      copy(items);
      return items;
    },
  });
  return (
    <>
      <input aria-label="Search" value={text} onChange={({ target }) => setText(target.value)} />
      {isFetching && <p>Searching…</p>}
      <List items={version === 'flawed' ? copied : data} />
    </>
  );
}

function Tabs({ version }) {
  const [tab, setTab] = useState('');
  const [panes, setPanes] = useState({});
  const [isBusy, setBusy] = useState(false);
  const keyOf = (name) => (version === 'keeps' ? name : 'shared');
  async function open(name) {
    if (version === 'drops' && isBusy) return;
    setTab(name);
    setBusy(true);
    const { data } = await axios.get(`/api/${name}`);
    setPanes((before) => ({ ...before, [keyOf(name)]: data.items }));
    setBusy(false);
  }
  return (
    <>
      {['inbox', 'sent'].map((name) => (
        <button
          key={name}
          id={name}
          type="button"
          aria-pressed={tab === name}
          disabled={version === 'locks' && isBusy}
          onClick={() => open(name)}
        >
          {name}
        </button>
      ))}
      <List items={panes[keyOf(tab)]} />
    </>
  );
}

/** Only `aria-pressed` shows its state. The sound one asks anew when the last write is through. */
function Toggle({ version }) {
  const client = useQueryClient();
  const { data } = useQuery({ queryKey: ['star'], queryFn: () => get('/api/star') });
  const { mutate } = useMutation({
    mutationFn: (isOn) => axios.put('/api/star', { isOn }),
    onMutate: (isOn) => client.setQueryData(['star'], { isOn }),
    onSuccess(response) {
      if (version === 'flawed') client.setQueryData(['star'], response.data);
      else if (client.isMutating() === 1) client.invalidateQueries();
    },
  });
  return (
    data && (
      <button
        type="button"
        aria-pressed={data.isOn}
        style={{ background: data.isOn ? 'gold' : 'white' }}
        onClick={() => mutate(!data.isOn)}
      >
        Star
      </button>
    )
  );
}

function Checkout({ version }) {
  const [orders, setOrders] = useState([]);
  const key = useRef(crypto.randomUUID());
  const keys = { keyed: () => key.current, 'fresh keys': () => crypto.randomUUID() };
  const { mutate, isPending } = useMutation({
    mutationFn: () =>
      axios.post(
        '/api/orders',
        { item: 'Kettle', at: Date.now() },
        { headers: { 'Idempotency-Key': keys[version]?.() } },
      ),
    onSuccess: ({ data }) => setOrders((before) => [...before, `Order ${before.length + 1}: ${data.item}`]),
    scope: version === 'queues' ? { id: 'orders' } : undefined,
  });
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        mutate();
      }}
    >
      <input aria-label="Note" />
      <button type="submit" disabled={version === 'disables' && isPending}>
        {isPending ? 'Paying…' : 'Pay now'}
      </button>
      <List items={orders} />
    </form>
  );
}

function Chat({ version }) {
  const [text, setText] = useState('');
  const [state, setState] = useState('idle');
  async function ask() {
    setState('busy');
    const { body } = await fetch('/api/chat', { method: 'POST' });
    try {
      for await (const chunk of body.pipeThrough(new TextDecoderStream()))
        for (const [, word] of chunk.matchAll(/^data: (.*)/gm)) setText((before) => `${before} ${word}`);
    } catch (error) {
      if (version === 'waits') throw error;
      if (version === 'tells') return setState('broken');
    }
    setState('idle');
  }
  return (
    <>
      <p id="answer">{text}</p>
      {state === 'broken' && <p>La réponse est incomplète</p>}
      <button type="button" disabled={state === 'busy'} onClick={ask}>
        Ask
      </button>
    </>
  );
}

const APPS = {
  search: Search,
  query: QuerySearch,
  tabs: Tabs,
  toggle: Toggle,
  checkout: Checkout,
  chat: Chat,
};
const [[name, version]] = new URLSearchParams(location.search);
const App = APPS[name];
createRoot(document.querySelector('main')).render(
  <StrictMode>
    <QueryClientProvider client={new QueryClient()}>
      <h1>{name}</h1>
      <App version={version} />
    </QueryClientProvider>
  </StrictMode>,
);
