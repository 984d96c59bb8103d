import type { Login, Todo } from '../model.ts';

export const STARTER_TODOS: Todo[] = [
  { id: 1, title: 'Open the Faultline panel', done: true },
  { id: 2, title: 'Fail the list, then reload', done: false },
  { id: 3, title: 'Hold a save and watch it spin', done: false },
];

/** One application's data. */
export class Backend {
  todos = structuredClone(STARTER_TODOS);
  /** By session id. */
  readonly logins = new Map<string, Login>();

  add(title: string): Todo {
    const todo = { id: Math.max(0, ...this.todos.map(({ id }) => id)) + 1, title, done: false };
    this.todos.push(todo);
    return todo;
  }
}
