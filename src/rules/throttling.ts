import * as v from 'valibot';
import { Amount } from '../base/schemas.ts';
import { describeDuration } from '../base/words.ts';

const Speed = v.pipe(Amount, v.gtValue(0, 'must be above 0'));

/** A slow network, for the throttle fault and for a tab's conditions alike. */
export const THROTTLING_FIELDS = {
  downloadKbps: v.optional(Speed),
  uploadKbps: v.optional(Speed),
  latencyMs: v.optional(Amount),
};

export type Throttling = v.InferOutput<v.ObjectSchema<typeof THROTTLING_FIELDS, undefined>>;

/** Rules give speeds in kbit/s, and Chrome in bytes a second. */
export const BYTES_PER_KILOBIT = 125;

/** Close to the Network panel's presets of the same names. */
export const THROTTLING_PRESETS: Readonly<Record<string, Throttling>> = {
  'Fast 4G': { downloadKbps: 8100, uploadKbps: 1350, latencyMs: 165 },
  'Slow 4G': { downloadKbps: 1440, uploadKbps: 675, latencyMs: 560 },
  '3G': { downloadKbps: 400, uploadKbps: 400, latencyMs: 2000 },
};

/** How long a download of this many bytes takes, in milliseconds. */
export function transferTime(bytes: number, { downloadKbps = Infinity, latencyMs = 0 }: Throttling): number {
  return latencyMs + (1000 * bytes) / (downloadKbps * BYTES_PER_KILOBIT);
}

export function describeThrottling({ downloadKbps, uploadKbps, latencyMs }: Throttling): string {
  return [
    downloadKbps && `${downloadKbps} kbit/s down`,
    uploadKbps && `${uploadKbps} kbit/s up`,
    latencyMs !== undefined && `${describeDuration(latencyMs)} latency`,
  ]
    .filter(Boolean)
    .join(', ');
}
