import { toRequestData, toResponseData } from '../../network/traffic.ts';
import { owningUrl } from '../../rules/calls.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { CommandRunners, Context } from './context.ts';

export const trafficCommands: CommandRunners<'waitForRequest' | 'waitForResponse' | 'waitForIdle'> = {
  async waitForRequest({ match, as }, context) {
    const { request } = await context.waits.forRequest(match, context);
    if (as) await permitReading(request, context);
    return toRequestData(request);
  },

  async waitForResponse({ match, as }, context) {
    const { request, head, read } = await context.waits.forResponse(match, context);
    if (!as) return undefined;
    await permitReading(request, context);
    return toResponseData(request, head, await read());
  },

  waitForIdle: ({ match = {}, quietMs }, context) => context.waits.forIdle(match, quietMs, context),
};

export function permitReading(request: HttpRequest, { permit }: Context): Promise<void> {
  return permit([{ url: owningUrl(request), to: 'read traffic of' }]);
}
