import { Countdown } from '../base/countdown.ts';
import type { Action } from '../rules/action.ts';
import { describeRequest } from '../rules/http.ts';
import type { Held } from './held-requests.ts';
import type { Pipeline } from './pipeline.ts';
import type { Traffic } from './traffic.ts';

export interface ReleaseOptions {
  outcome?: Action;
  /** How long the answers are waited for. */
  ms: number;
  signal?: AbortSignal;
}

/**
 * Releases them, and waits until the page has each answer, so that what is released next cannot overtake them.
 * False, with a warning, if one had none in time: a long poll may rightly take for ever.
 */
export async function releaseAndDeliver(
  { pipeline, traffic }: { pipeline: Pipeline; traffic: Traffic },
  all: readonly Held[],
  { outcome, ms, signal }: ReleaseOptions,
): Promise<boolean> {
  const released = all.filter(({ id }) => pipeline.held.release(id, outcome));
  const countdown = new Countdown(ms);
  const patience = AbortSignal.any([countdown.signal, ...(signal ? [signal] : [])]);
  const deliver = (held: Held): Promise<boolean> =>
    traffic.whenDelivered(held, patience).then(
      () => true,
      () => {
        signal?.throwIfAborted();
        pipeline.warnings.add(
          `${describeRequest(held.request)} had no answer ${ms / 1000} s after its release, so what came next may have overtaken it.`,
        );
        return false;
      },
    );
  // Messages keep their order anyway.
  const delivered = await Promise.all(released.filter(({ message }) => !message).map(deliver)).finally(() =>
    countdown.stop(),
  );
  return delivered.every(Boolean);
}
