import type { Todo } from '../model.ts';

const STARTER_TODOS: Todo[] = [
  { id: 1, title: 'Open the Faultline panel', done: true },
  { id: 2, title: 'Fail the list, then reload', done: false },
  { id: 3, title: 'Hold a save and watch it spin', done: false },
];

/** All that the API remembers. */
export class Backend {
  todos = structuredClone(STARTER_TODOS);
  readonly tokens = new Set<string>();

  add(title: string): Todo {
    const todo = { id: Math.max(0, ...this.todos.map(({ id }) => id)) + 1, title, done: false };
    this.todos.push(todo);
    return todo;
  }
}
