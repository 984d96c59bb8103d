// React with TanStack Query and axios, which calls through XMLHttpRequest. Its entry file is the example in the docs.
import { QueryClient, QueryClientProvider, useMutation, useQuery } from '@tanstack/react-query';
import axios from 'axios';
import { useState } from 'react';

const client = new QueryClient({ defaultOptions: { queries: { retry: 2, retryDelay: 300 } } });

function Todos() {
  const [title, setTitle] = useState('');
  const list = useQuery({
    queryKey: ['todos'],
    queryFn: async ({ signal }) =>
      (await axios.get('/api/todos', { signal, params: { _: Date.now() } })).data.todos,
  });
  const add = useMutation({
    mutationFn: () => axios.post('/api/todos', { id: crypto.randomUUID(), title }),
    onSuccess: () => client.invalidateQueries({ queryKey: ['todos'] }),
  });
  if (list.isPending) return <p>Loading</p>;
  if (list.isError) return <p>{list.error.message}</p>;
  return (
    <>
      <p>{list.data.map((todo) => todo.title.trim()).join(', ') || 'Nothing'}</p>
      <input aria-label="Title" value={title} onChange={({ target }) => setTitle(target.value)} />
      <button type="button" disabled={add.isPending} onClick={() => add.mutate()}>
        {add.isError ? 'Try again' : 'Add'}
      </button>
    </>
  );
}

export const App = () => (
  <QueryClientProvider client={client}>
    <Todos />
  </QueryClientProvider>
);
