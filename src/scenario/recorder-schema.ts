import * as v from 'valibot';
import { Amount, AnyJsonObject, Count, Double, dictionary, Text } from '../base/schemas.ts';
import { LONGEST_TIMER_MS } from '../base/timers.ts';

/** Alternatives for one element. Each is a selector, or a path of them through shadow roots. */
export const Selectors = v.pipe(
  v.array(v.union([Text, v.pipe(v.array(Text), v.nonEmpty())])),
  v.nonEmpty('must not be empty'),
);

/** In milliseconds. 0 and `Infinity` mean no limit. */
const Timeout = v.pipe(
  Double,
  v.minValue(0, 'must not be negative'),
  v.check((ms) => ms <= LONGEST_TIMER_MS || ms === Infinity, 'is too long; 0 means no limit'),
);

export const COMMON_FIELDS = {
  timeout: v.optional(Timeout),
  /** The variable that gets the command's result. */
  as: v.optional(v.pipe(Text, v.regex(/^[^.]+$/, 'must not contain "."'))),
};

export const RECORDER_FIELDS = {
  ...COMMON_FIELDS,
  target: v.optional(v.string()),
  frame: v.optional(v.array(Count)),
  assertedEvents: v.optional(
    v.array(
      v.object({ type: v.literal('navigation'), url: v.optional(v.string()), title: v.optional(v.string()) }),
    ),
  ),
};

export const ON_ELEMENT = { ...RECORDER_FIELDS, selectors: Selectors };

const CLICK_FIELDS = {
  ...ON_ELEMENT,
  /** Without offsets, the middle of the element. */
  offsetX: v.optional(Double),
  offsetY: v.optional(Double),
  duration: v.optional(Amount),
  deviceType: v.optional(v.picklist(['mouse', 'pen', 'touch'])),
  button: v.optional(v.picklist(['primary', 'auxiliary', 'secondary', 'back', 'forward'])),
};

/** Chrome Recorder's steps but `navigate`. Fields that a later Recorder adds are let through. */
export const RECORDER_STEPS = [
  v.object({ type: v.literal('click'), ...CLICK_FIELDS }),
  v.object({ type: v.literal('doubleClick'), ...CLICK_FIELDS }),
  v.object({ type: v.literal('hover'), ...ON_ELEMENT }),
  v.object({
    type: v.literal('change'),
    ...ON_ELEMENT,
    /** A list is for a multiple select. */
    value: v.union([v.string(), v.array(v.string())]),
    /** The element is a `<select>`, which some tools have to be told. */
    select: v.optional(v.boolean()),
  }),
  v.object({ type: v.literal('keyDown'), ...RECORDER_FIELDS, key: v.string() }),
  v.object({ type: v.literal('keyUp'), ...RECORDER_FIELDS, key: v.string() }),
  v.object({
    type: v.literal('scroll'),
    ...RECORDER_FIELDS,
    selectors: v.optional(Selectors),
    x: v.optional(Double),
    y: v.optional(Double),
  }),
  v.object({ type: v.literal('close'), ...RECORDER_FIELDS }),
  v.object({
    type: v.literal('setViewport'),
    ...RECORDER_FIELDS,
    width: Count,
    height: Count,
    deviceScaleFactor: v.optional(Amount),
    isMobile: v.optional(v.boolean()),
    hasTouch: v.optional(v.boolean()),
    isLandscape: v.optional(v.boolean()),
  }),
  v.object({
    type: v.literal('emulateNetworkConditions'),
    ...RECORDER_FIELDS,
    download: Double,
    upload: Double,
    latency: Double,
  }),
  v.object({
    type: v.literal('waitForElement'),
    ...ON_ELEMENT,
    operator: v.optional(v.picklist(['>=', '==', '<='])),
    count: v.optional(Count),
    visible: v.optional(v.boolean()),
    properties: v.optional(AnyJsonObject),
    attributes: v.optional(dictionary(v.string(), v.string())),
  }),
  v.object({ type: v.literal('waitForExpression'), ...RECORDER_FIELDS, expression: Text }),
  v.object({
    type: v.literal('customStep'),
    ...RECORDER_FIELDS,
    name: v.string(),
    parameters: v.optional(v.unknown()),
  }),
] as const;

export type RecorderCommand = v.InferOutput<(typeof RECORDER_STEPS)[number]>;
export type Selectors = v.InferOutput<typeof Selectors>;

/** A selector's kind, which is none for CSS, and the rest of it. */
export function splitSelector(selector: string): [kind: string | undefined, text: string] {
  const [, kind, text = selector] = selector.match(/^(aria|text|xpath|pierce)\/(.*)$/s) ?? [];
  return [kind, text];
}
