import * as v from 'valibot';
import { LoginSchema, SessionSchema, type Todo, TodoSchema, TodosSchema, WordSchema } from '../model.ts';
import { readEvents } from './read-events.ts';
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
  /** Calls back with each word as it comes. Rejects unless the server has said that the plan is whole. */
  async streamPlan(onWord: (text: string) => void, signal: AbortSignal): Promise<void> {
    const { body } = await send('POST', '/api/plan', undefined, signal);
    try {
      for await (const { event, data } of readEvents(body)) {
        if (event === 'done') return;
        onWord(v.parse(WordSchema, JSON.parse(data)).text);
      }
    } catch {
      // A cut and a garbled word leave the reader with the same half of a plan.
    }
    throw new Error('The plan broke off before it was finished.');
  },
};

/** Every way that a call can go wrong ends in an error whose message can be shown. */
async function call<Output>(
  method: string,
  path: string,
  schema: v.GenericSchema<unknown, Output>,
  body?: object,
): Promise<Output> {
  const result = v.safeParse(schema, await readJson(await send(method, path, body)));
  if (!result.success) throw new Error('The server’s answer made no sense.');
  return result.output;
}

async function send(method: string, path: string, body?: object, signal?: AbortSignal): Promise<Response> {
  const headers = {
    ...(body && { 'Content-Type': 'application/json' }),
    ...(login.value && { Authorization: `Bearer ${login.value.token}` }),
  };
  const response = await fetch(path, { method, headers, body: JSON.stringify(body), signal }).catch(() => {
    throw new Error('The server cannot be reached. Check your connection.');
  });
  if (response.ok) return response;
  const data = await readJson(response);
  if (response.status === 401 && login.value) signOut('Your session has ended. Sign in again.');
  throw new Error(explain(response.status, data));
}

function readJson(response: Response): Promise<unknown> {
  return response.json().catch(() => undefined);
}

function explain(status: number, data: unknown): string {
  if (status < 500 && v.is(v.object({ error: v.string() }), data)) return `${data.error}.`;
  return `Something went wrong on our side (${status}).`;
}
