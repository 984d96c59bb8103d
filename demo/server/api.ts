import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { json } from 'node:stream/consumers';
import * as v from 'valibot';
import { DEMO_ACCOUNT, Title } from '../model.ts';
import type { Backend } from './backend.ts';

export type Answer = [status: number, body?: object];

const Credentials = v.object({ email: v.string(), password: v.string() });
const NewTodo = v.object({ title: Title });
const TodoChanges = v.partial(v.object({ title: Title, done: v.boolean() }));

export async function answerApi(request: IncomingMessage, path: string, backend: Backend): Promise<Answer> {
  try {
    return await route(request, path, backend);
  } catch (error) {
    if (error instanceof v.ValiError || error instanceof SyntaxError) return [400, { error: error.message }];
    throw error;
  }
}

async function route(request: IncomingMessage, path: string, backend: Backend): Promise<Answer> {
  const endpoint = `${request.method} ${path.replace(/\/\d+$/, '/:id')}`;
  if (endpoint === 'POST /api/login') return logIn(v.parse(Credentials, await json(request)), backend);

  const token = request.headers.authorization?.replace('Bearer ', '') ?? '';
  if (!backend.tokens.has(token)) return [401, { error: 'Sign in first' }];
  if (endpoint === 'GET /api/todos') return [200, { todos: backend.todos }];
  if (endpoint === 'POST /api/todos') return [201, backend.add(v.parse(NewTodo, await json(request)).title)];

  const todo = backend.todos.find(({ id }) => path === `/api/todos/${id}`);
  if (todo && endpoint === 'PUT /api/todos/:id')
    return [200, Object.assign(todo, v.parse(TodoChanges, await json(request)))];
  if (todo && endpoint === 'DELETE /api/todos/:id') {
    backend.todos = backend.todos.filter((other) => other !== todo);
    return [204];
  }
  return [404, { error: 'Not found' }];
}

function logIn({ email, password }: v.InferOutput<typeof Credentials>, backend: Backend): Answer {
  if (email !== DEMO_ACCOUNT.email || password !== DEMO_ACCOUNT.password)
    return [401, { error: 'Wrong email or password' }];
  const token = randomBytes(24).toString('base64url');
  backend.tokens.add(token);
  return [200, { token, email }];
}
