import * as v from 'valibot';
import { Amount, Base64, Count, Double, fields, Text } from '../base/schemas.ts';
import { ON_ELEMENT, RECORDER_FIELDS, Selectors } from './recorder-schema.ts';

const File = v.pipe(
  fields({
    name: Text,
    mimeType: v.optional(v.string()),
    text: v.optional(v.string()),
    base64: v.optional(Base64),
  }),
  v.check(
    ({ text, base64 }) => (text === undefined) !== (base64 === undefined),
    'needs either "text" or "base64"',
  ),
);

/** The index of each node on the way down from the editor, and then the offset in the last. */
const Position = v.pipe(v.array(Count), v.nonEmpty('must not be empty'));

/** The input that Chrome Recorder has no step for. */
export const INPUT_STEPS = [
  v.strictObject({
    type: v.literal('drag'),
    ...ON_ELEMENT,
    to: Selectors,
    /** Without offsets, the middle of each element. */
    offsetX: v.optional(Double),
    offsetY: v.optional(Double),
    toOffsetX: v.optional(Double),
    toOffsetY: v.optional(Double),
    /** How long the button is held before the pointer moves. */
    duration: v.optional(Amount),
  }),
  v.strictObject({
    type: v.literal('upload'),
    ...RECORDER_FIELDS,
    /** A file input, or anything that takes dropped files. Without it, the chooser that the page has just opened. */
    selectors: v.optional(Selectors),
    files: v.array(File),
  }),
  /** Within a page, as the browser's Back and Forward buttons do. */
  v.strictObject({
    type: v.literal('history'),
    ...RECORDER_FIELDS,
    by: v.pipe(v.number(), v.integer(), v.minValue(-50), v.maxValue(50)),
  }),
  v.strictObject({ type: v.literal('typeText'), ...RECORDER_FIELDS, text: v.string() }),
  v.strictObject({
    type: v.literal('paste'),
    ...RECORDER_FIELDS,
    text: v.string(),
    html: v.optional(v.string()),
  }),
  v.strictObject({
    type: v.literal('selectText'),
    ...ON_ELEMENT,
    anchor: Position,
    focus: v.optional(Position),
  }),
] as const;

export type InputCommand = v.InferOutput<(typeof INPUT_STEPS)[number]>;
export type ChosenFile = v.InferOutput<typeof File>;

export const INPUT_STEP_TYPES: readonly string[] = INPUT_STEPS.map(({ entries }) => entries.type.literal);

export function isInputStep(command: { type: string }): command is InputCommand {
  return INPUT_STEP_TYPES.includes(command.type);
}
