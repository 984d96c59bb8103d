import type { Task } from '../app/use-task.ts';

type TaskSignal = { task: { state: Task['state'] } };

declare module 'faultline/scenario' {
  interface Components {
    App: { signals: TaskSignal };
    Account: { methods: { signIn(): void } };
    Fixtures: { methods: { load(name: string): void; save(name: string): void } };
    LoginForm: {
      methods: { fill(email: string, password: string): void; submit(): void };
      signals: TaskSignal;
    };
    TodoList: { methods: { reload(): void }; signals: TaskSignal };
    DayPlan: { methods: { ask(): void }; signals: TaskSignal };
    NewTodo: { methods: { type(title: string): void; submit(): void }; signals: TaskSignal };
    TodoItem: { selector: { id: number }; methods: { toggle(): void; remove(): void }; signals: TaskSignal };
  }
}
