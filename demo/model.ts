import * as v from 'valibot';

export const DEMO_ACCOUNT = { email: 'demo@example.com', password: 'open-sesame-42' };

export const Title = v.pipe(
  v.string(),
  v.trim(),
  v.nonEmpty('A todo needs a title'),
  v.maxLength(200, 'That title is too long'),
);
export const TodoSchema = v.object({ id: v.number(), title: Title, done: v.boolean() });
export const TodosSchema = v.object({ todos: v.array(TodoSchema) });
export const WordSchema = v.object({ text: v.string() });
export const LoginSchema = v.object({ token: v.string(), email: v.string() });

export type Todo = v.InferOutput<typeof TodoSchema>;
export type Login = v.InferOutput<typeof LoginSchema>;

export const SessionSchema = v.object({ login: v.nullable(LoginSchema) });
