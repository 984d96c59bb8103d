import * as v from 'valibot';
import { Double } from '../base/schemas.ts';
import { PopupEffectSchema } from '../network/session/report-schema.ts';
import { START_FIELDS } from '../network/session/start-state.ts';
import { CommandSchema, SelectorSchema } from '../scenario/command-schema.ts';
import type { CommandData, Scenario } from '../scenario/scenario.ts';
import type { HarEntry } from './har.ts';

/** Checked, but kept as it was written. */
const RecordedCommand = v.custom<CommandData>((data) => v.is(CommandSchema, data), 'is not a valid command');

/** Epoch milliseconds. */
export const EventTime = v.pipe(Double, v.minValue(0), v.maxValue(8.64e15));
const at = EventTime;

export const StartEventSchema = v.object({ kind: v.literal('start'), at, ...START_FIELDS });

export const SessionEventSchema = v.variant('kind', [
  v.object({
    kind: v.literal('command'),
    at,
    /** What the user did, to the page or to the faults. */
    command: RecordedCommand,
    /** For a call, the input that made it. For a key, all its parts. */
    input: v.optional(v.array(RecordedCommand)),
    /** For typing, when the last key came. */
    until: v.optional(at),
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
  StartEventSchema,
  v.object({
    kind: v.literal('popup'),
    at,
    /** That of the page which opened it. */
    origin: v.string(),
    /** The first that it was sent to. */
    url: v.optional(v.string()),
    effects: v.array(v.object({ at, effect: PopupEffectSchema })),
  }),
  /** Something that happened and is not in the recording. */
  v.object({ kind: v.literal('gap'), at, text: v.string() }),
  /** The scenario that made the recording acted on the app. */
  v.object({ kind: v.literal('action'), at }),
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

export function eventsOf<Kind extends SessionEvent['kind']>(
  { events = [] }: Partial<Pick<Session, 'events'>>,
  kind: Kind,
): EventOf<Kind>[] {
  return events.filter((event): event is EventOf<Kind> => event.kind === kind);
}

/** What the recording lacks, in sentences. */
export function gapsOf(session: Pick<Session, 'events'> | undefined): string[] {
  return eventsOf(session ?? {}, 'gap').map(({ text }) => text);
}
