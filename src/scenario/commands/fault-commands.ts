import type { Held } from '../../network/held-requests.ts';
import { releaseAndDeliver } from '../../network/release.ts';
import { type MessageValue, type RequestData, toMessageValue, toRequestData } from '../../network/traffic.ts';
import { describeMatch } from '../../rules/describe.ts';
import { BYTES_PER_KILOBIT } from '../../rules/throttling.ts';
import type { CommandOf } from '../command-schema.ts';
import { accessesOfAction } from '../trust.ts';
import { GivenUpError, type WantedHeld } from '../waits.ts';
import type { CommandRunners, Context } from './context.ts';
import { permitReading } from './traffic-commands.ts';

/** Even with no timeout, a release does not wait for ever on a long poll. */
const LONGEST_DELIVERY_MS = 60_000;

export const faultCommands: CommandRunners<
  'arm' | 'disarm' | 'waitForHeld' | 'release' | 'conditions' | 'emulateNetworkConditions'
> = {
  async arm({ type: _type, timeout: _timeout, as: _as, scope, ...rule }, { overlay }) {
    await overlay.arm(rule, scope ?? 'scenario');
    return rule.id;
  },

  disarm: ({ id, rule }, { overlay }) => overlay.disarm(id ?? rule),

  async waitForHeld(command, context) {
    const held = await context.waits.forHeld(wantedBy(command, context), context);
    return command.as && read(held, context);
  },

  async release(command, context) {
    const { with: outcome, count, as } = command;
    const { driver, waits, signal, timeout } = context;
    const found = await waits.forAllHeld(wantedBy(command, context), context).catch((error: unknown) => {
      // An app that aborts a stale request has done right, and the rest of the scenario still means something.
      if (!(error instanceof GivenUpError) || as) throw error;
      driver.pipeline.warnings.add(`${error.message}, so there was nothing to release.`);
    });
    if (!found) return undefined;
    const all = found.slice(0, count);
    if (outcome)
      await context.permit(all.flatMap(({ request }) => accessesOfAction(outcome, request, driver.baseUrl)));
    // These are chosen to see the page while it waits.
    if (outcome?.type === 'delay' || outcome?.type === 'throttle')
      for (const { id } of all) driver.pipeline.held.release(id, outcome);
    else
      await context.untimed(
        releaseAndDeliver(driver, all, { outcome, signal, ms: Math.min(timeout, LONGEST_DELIVERY_MS) }),
      );
    return as && read(found[0], context);
  },

  async conditions(
    { type: _type, timeout: _timeout, as: _as, cookies, throttling, ...conditions },
    { overlay, driver },
  ) {
    await overlay.addConditions({
      ...conditions,
      ...(throttling !== undefined && { throttling: throttling ?? undefined }),
    });
    const base = driver.baseUrl ?? driver.urlOf({});
    if (cookies)
      await driver.setCookies?.(
        cookies.map((cookie) => ({ ...cookie, url: new URL(cookie.url ?? '/', base).href })),
      );
  },

  emulateNetworkConditions({ download, upload, latency }, { overlay }) {
    const kbps = (bytesPerSecond: number): number | undefined =>
      bytesPerSecond > 0 ? bytesPerSecond / BYTES_PER_KILOBIT : undefined;
    const throttling = {
      downloadKbps: kbps(download),
      uploadKbps: kbps(upload),
      latencyMs: Math.max(0, latency),
    };
    return overlay.addConditions({ offline: download === 0 && upload === 0, throttling });
  },
};

function wantedBy(
  { rule: id, match, occurrence }: CommandOf<'waitForHeld' | 'release'>,
  { driver, overlay }: Context,
): WantedHeld {
  if (id === undefined) return { what: `a held ${describeMatch(match ?? {})}`, match, occurrence };
  // A rule of the user's own can be waited for too.
  const engineId = overlay.engineIdOf(id) ?? id;
  const rule = [...overlay.rules, ...driver.pipeline.rules.enabled].find((each) => each.id === engineId);
  if (!rule) throw overlay.unknownRule(id);
  return {
    what: `a ${rule.match.message ? 'message' : rule.match.call ? 'call' : 'request'} held by "${id}"`,
    rule,
    match,
    occurrence,
  };
}

async function read(
  { request, message }: Held,
  context: Context,
): Promise<RequestData & { message?: MessageValue }> {
  await permitReading(request, context);
  return { ...toRequestData(request), ...(message && { message: toMessageValue(request, message) }) };
}
