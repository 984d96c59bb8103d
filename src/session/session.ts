import * as v from 'valibot';
import { Double } from '../base/schemas.ts';
import { CommandSchema, SelectorSchema } from '../scenario/command-schema.ts';
import type { CommandData, Scenario } from '../scenario/scenario.ts';
import type { HarEntry } from './har.ts';

/** Checked, but kept as it was written. */
const RecordedCommand = v.custom<CommandData>((data) => v.is(CommandSchema, data), 'is not a valid command');

/** Epoch milliseconds. */
const at = v.pipe(Double, v.minValue(0), v.maxValue(8.64e15));

export const SessionEventSchema = v.variant('kind', [
  v.object({
    kind: v.literal('command'),
    at,
    /** What the user did, to the page or to the faults. */
    command: RecordedCommand,
    /** For a call, the input that made it. For a key, all its parts. */
    input: v.optional(v.array(RecordedCommand)),
    /** It was typed into a password field. */
    secret: v.optional(v.boolean()),
  }),
  v.object({ kind: v.literal('held'), at, rule: v.string(), request: v.string() }),
  v.object({
    kind: v.literal('signal'),
    at,
    component: v.string(),
    where: SelectorSchema,
    name: v.string(),
    selector: SelectorSchema,
    payload: v.optional(v.unknown()),
  }),
  v.object({ kind: v.literal('error'), at, source: v.picklist(['console', 'exception']), text: v.string() }),
]);

export type SessionEvent = v.InferOutput<typeof SessionEventSchema>;
export type EventOf<Kind extends SessionEvent['kind']> = Extract<SessionEvent, { kind: Kind }>;

export interface SessionHead {
  name: string;
  /** The app's origin, if it can be told. */
  site?: string;
  /** The scenario that was played, if that is what made the recording. */
  scenario?: Scenario;
  /** The fields of another tool's HAR log besides its entries. */
  foreign?: Record<string, unknown>;
}

export interface Session extends SessionHead {
  entries: HarEntry[];
  events: SessionEvent[];
}
