import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import * as v from 'valibot';
import { DEMO_ACCOUNT, Title } from '../model.ts';
import type { Backend } from './backend.ts';
import type { Backends } from './backends.ts';
import { streamPlan } from './plan.ts';

export type Answer = [status: number, body?: object, headers?: Record<string, string>];

const Credentials = v.object({ email: v.string(), password: v.string() });
const NewTodo = v.object({ title: Title });
const TodoChanges = v.partial(v.object({ title: Title, done: v.boolean() }));
const NOT_FOUND: Answer = [404, { error: 'Not found' }];

const newSecret = (): string => randomBytes(24).toString('base64url');

export async function answerApi(request: IncomingMessage, path: string, backends: Backends): Promise<Answer> {
  const backend = backends.for(request.headersDistinct['x-application-id']?.[0]);
  try {
    if (path.startsWith('/api/fixtures/'))
      return answerFixture(request, path.slice('/api/fixtures/'.length), backend, backends);
    return await (path.startsWith('/api/todos') || path === '/api/plan'
      ? answerTodos(request, path, backend)
      : answerSession(request, path, backend));
  } catch (error) {
    if (error instanceof v.ValiError || error instanceof SyntaxError) return [400, { error: error.message }];
    throw error;
  }
}

/** `X-Session-ID` stands in for the cookie, which all frames and tabs of a browser would share. */
async function answerSession(request: IncomingMessage, path: string, { logins }: Backend): Promise<Answer> {
  const privateId = request.headersDistinct['x-session-id']?.[0];
  const sessionId = privateId ?? request.headers.cookie?.match(/\bdaybook=([\w-]+)/)?.[1] ?? '';
  switch (`${request.method} ${path}`) {
    case 'GET /api/session':
      return [200, { login: logins.get(sessionId) ?? null }];
    case 'DELETE /api/session':
      logins.delete(sessionId);
      return [204];
    case 'POST /api/login': {
      const { email, password } = v.parse(Credentials, await json(request));
      if (email !== DEMO_ACCOUNT.email || password !== DEMO_ACCOUNT.password)
        return [401, { error: 'Wrong email or password' }];
      const [id, login] = [privateId ?? newSecret(), { email, token: newSecret() }];
      logins.set(id, login);
      return [200, login, privateId ? {} : { 'Set-Cookie': `daybook=${id}; Path=/; HttpOnly; SameSite=Lax` }];
    }
    default:
      return NOT_FOUND;
  }
}

async function answerTodos(request: IncomingMessage, path: string, backend: Backend): Promise<Answer> {
  const { method, headers } = request;
  if (![...backend.logins.values()].some(({ token }) => headers.authorization === `Bearer ${token}`))
    return [401, { error: 'Sign in first' }];
  if (path === '/api/plan' && method === 'POST')
    return [200, Readable.from(streamPlan(backend.todos)), { 'Content-Type': 'text/event-stream' }];
  if (path === '/api/todos' && method === 'GET') return [200, { todos: backend.todos }];
  if (path === '/api/todos' && method === 'POST')
    return [201, backend.add(v.parse(NewTodo, await json(request)).title)];

  const todo = backend.todos.find(({ id }) => path === `/api/todos/${id}`);
  if (todo && method === 'PUT') return [200, Object.assign(todo, v.parse(TodoChanges, await json(request)))];
  if (!todo || method !== 'DELETE') return NOT_FOUND;
  backend.todos = backend.todos.filter((other) => other !== todo);
  return [204];
}

/** PUT saves the backend's todos under a name, and POST loads them. */
function answerFixture(
  { method }: IncomingMessage,
  name: string,
  backend: Backend,
  { fixtures }: Backends,
): Answer {
  if (method === 'PUT') fixtures.set(name, structuredClone(backend.todos));
  const todos = fixtures.get(name);
  if (!todos) return [404, { error: `There is no fixture "${name}"` }];
  if (method === 'POST') backend.todos = structuredClone(todos);
  return [200, { todos }];
}
