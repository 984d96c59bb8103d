import * as v from 'valibot';
import { PAGE_GAPS, type PageReport, type PopupEffect } from './wire.ts';

const data = v.optional(v.unknown());

export const PopupEffectSchema: v.GenericSchema<unknown, PopupEffect> = v.variant('type', [
  v.object({ type: v.literal('message'), origin: v.string(), data }),
  v.object({ type: v.literal('broadcast'), channel: v.string(), data }),
  v.object({ type: v.literal('storage'), name: v.string(), value: v.optional(v.string()) }),
  v.object({ type: v.literal('cookie'), cookie: v.string() }),
  v.object({ type: v.literal('location'), url: v.string() }),
  v.object({ type: v.literal('close') }),
]);

/** The script runs in the page's world, so the page can forge all that it says. */
export const PageReportSchema: v.GenericSchema<unknown, PageReport> = v.variant('kind', [
  v.object({ kind: v.literal('gap'), gap: v.picklist(PAGE_GAPS) }),
  v.object({
    kind: v.literal('socketClosed'),
    url: v.string(),
    code: v.number(),
    reason: v.string(),
    wasClean: v.boolean(),
  }),
  v.object({ kind: v.literal('popup'), id: v.string(), url: v.optional(v.string()) }),
  v.object({ kind: v.literal('popupEffect'), id: v.string(), effect: PopupEffectSchema }),
]);
