import * as v from 'valibot';
import { Origin } from '../../rules/http-schemas.ts';
import { SelectorSchema } from '../command-schema.ts';

const Name = v.pipe(v.string(), v.maxLength(200, 'is too long'));
const Selector = v.optional(SelectorSchema, {});

const Register = v.object({
  kind: v.literal('register'),
  id: Name,
  /** Stays while the component's state does, though it may register again. */
  instance: v.optional(Name),
  name: Name,
  where: Selector,
  methods: v.pipe(v.array(Name), v.maxLength(200, 'are too many')),
});

const Signal = v.object({
  kind: v.literal('signal'),
  component: Name,
  where: Selector,
  name: Name,
  selector: Selector,
  payload: v.optional(v.unknown()),
});

/** All that a page can say. None of it starts, arms or reads anything. */
export const AppMessageSchema = v.variant('kind', [
  v.object({ kind: v.literal('hello') }),
  v.object({
    kind: v.literal('publish'),
    apiOrigins: v.optional(v.pipe(v.array(Origin), v.maxLength(20)), []),
    canRoute: v.optional(v.boolean(), false),
    canRestart: v.optional(v.boolean(), false),
  }),
  Register,
  v.object({ kind: v.literal('unregister'), id: Name }),
  Signal,
  // For the bridge and the recorder, which receive the same events.
  v.object({ kind: v.picklist(['knock', 'invoked']) }),
  v.object({ kind: v.literal('accepted'), serial: Name }),
  v.object({
    kind: v.literal('reply'),
    serial: Name,
    result: v.optional(v.unknown()),
    error: v.optional(v.string()),
  }),
]);

export type AppMessage = v.InferOutput<typeof AppMessageSchema>;
export type Component = Omit<v.InferOutput<typeof Register>, 'kind'>;
export type AppHooks = Omit<Extract<AppMessage, { kind: 'publish' }>, 'kind'>;
export type Signal = Omit<v.InferOutput<typeof Signal>, 'kind'>;
