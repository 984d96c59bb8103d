import * as v from 'valibot';
import { LIMITS } from '../../base/limits.ts';
import { Id, upTo } from '../gate/message-schema.ts';
import { LONGEST_NAME } from './hook.ts';
import { type FunctionReport, LONGEST_ERROR } from './wire.ts';

const ValueCopySchema = v.object({
  json: v.optional(upTo(LIMITS.callValueBytes)),
  problem: v.optional(upTo(LONGEST_ERROR)),
  hasStandIns: v.optional(v.boolean()),
});

/** A gate runs in the page's world, so the page can forge all that it says. */
export const FunctionReportSchema: v.GenericSchema<unknown, FunctionReport> = v.variant('kind', [
  v.object({
    kind: v.literal('called'),
    id: Id,
    name: v.pipe(upTo(LONGEST_NAME), v.nonEmpty()),
    args: ValueCopySchema,
    isWaiting: v.boolean(),
  }),
  v.object({
    kind: v.literal('finished'),
    id: Id,
    outcome: v.union([v.object({ returned: ValueCopySchema }), v.object({ threw: upTo(LONGEST_ERROR) })]),
  }),
  v.object({ kind: v.literal('unfollowed'), id: Id }),
  v.object({ kind: v.literal('overflow') }),
]);
