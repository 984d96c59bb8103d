import type { Held } from '../../network/held-requests.ts';
import { type MessageValue, type RequestData, toMessageValue, toRequestData } from '../../network/traffic.ts';
import { BYTES_PER_KILOBIT } from '../../rules/throttling.ts';
import { accessesOfAction } from '../trust.ts';
import type { WantedHeld } from '../waits.ts';
import type { CommandRunners, Context } from './context.ts';
import { permitReading } from './traffic-commands.ts';

export const faultCommands: CommandRunners<
  'arm' | 'disarm' | 'waitForHeld' | 'release' | 'conditions' | 'emulateNetworkConditions'
> = {
  async arm({ type: _type, timeout: _timeout, as: _as, scope, ...rule }, { overlay }) {
    await overlay.arm(rule, scope ?? 'scenario');
    return rule.id;
  },

  disarm: ({ id, rule }, { overlay }) => overlay.disarm(id ?? rule),

  async waitForHeld({ rule, as }, context) {
    const held = await context.waits.forHeld(heldBy(rule, context), context);
    return as && read(held, context);
  },

  async release({ rule, with: action, match, count, as }, context) {
    const [first, ...rest] = await context.waits.forAllHeld({ ...heldBy(rule, context), match }, context);
    const all = [first, ...rest].slice(0, count);
    if (action)
      await context.permit(
        all.flatMap(({ request }) => accessesOfAction(action, request, context.driver.baseUrl)),
      );
    for (const { id } of all) context.driver.pipeline.held.release(id, action);
    return as && read(first, context);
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

function heldBy(id: string, { driver, overlay }: Context): WantedHeld {
  // A rule of the user's own can be waited for too.
  const engineId = overlay.engineIdOf(id) ?? id;
  const rule = [...overlay.rules, ...driver.pipeline.rules.enabled].find((each) => each.id === engineId);
  if (!rule) throw overlay.unknownRule(id);
  return { what: `a ${rule.match.message ? 'message' : 'request'} held by "${id}"`, rule };
}

async function read(
  { request, message }: Held,
  context: Context,
): Promise<RequestData & { message?: MessageValue }> {
  await permitReading(request, context);
  return { ...toRequestData(request), ...(message && { message: toMessageValue(request, message) }) };
}
