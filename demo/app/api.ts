import * as v from 'valibot';
import { LoginSchema, SessionSchema, type Todo, TodoSchema, TodosSchema } from '../model.ts';
import { login, signOut } from './session.ts';

export const api = {
  async resumeSession(): Promise<void> {
    login.value = (await call('GET', '/api/session', SessionSchema)).login ?? undefined;
  },
  async logOut(): Promise<void> {
    await call('DELETE', '/api/session', v.unknown());
    signOut();
  },
  loadFixture: (name: string): Promise<unknown> =>
    call('POST', `/api/fixtures/${encodeURIComponent(name)}`, v.unknown()),
  saveFixture: (name: string): Promise<unknown> =>
    call('PUT', `/api/fixtures/${encodeURIComponent(name)}`, v.unknown()),
  async logIn(email: string, password: string): Promise<void> {
    login.value = await call('POST', '/api/login', LoginSchema, { email, password });
  },
  listTodos: async (): Promise<Todo[]> => (await call('GET', '/api/todos', TodosSchema)).todos,
  addTodo: (title: string): Promise<Todo> => call('POST', '/api/todos', TodoSchema, { title }),
  changeTodo: (id: number, changes: Partial<Todo>): Promise<Todo> =>
    call('PUT', `/api/todos/${id}`, TodoSchema, changes),
  deleteTodo: (id: number): Promise<unknown> => call('DELETE', `/api/todos/${id}`, v.unknown()),
};

/** Every way that a call can go wrong ends in an error whose message can be shown. */
async function call<Output>(
  method: string,
  path: string,
  schema: v.GenericSchema<unknown, Output>,
  body?: object,
): Promise<Output> {
  const headers = {
    ...(body && { 'Content-Type': 'application/json' }),
    ...(login.value && { Authorization: `Bearer ${login.value.token}` }),
  };
  const response = await fetch(path, { method, headers, body: JSON.stringify(body) }).catch(() => {
    throw new Error('The server cannot be reached. Check your connection.');
  });
  const data: unknown = await response.json().catch(() => undefined);
  if (response.status === 401 && login.value) signOut('Your session has ended. Sign in again.');
  if (!response.ok) throw new Error(explain(response.status, data));
  const result = v.safeParse(schema, data);
  if (!result.success) throw new Error('The server’s answer made no sense.');
  return result.output;
}

function explain(status: number, data: unknown): string {
  if (status < 500 && v.is(v.object({ error: v.string() }), data)) return `${data.error}.`;
  return `Something went wrong on our side (${status}).`;
}
