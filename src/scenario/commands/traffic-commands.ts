import { whenIdle } from '../../network/idle.ts';
import { type TrafficEvent, toRequestData, toResponseData } from '../../network/traffic.ts';
import { describeMatch } from '../../rules/describe.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { Match } from '../../rules/match-schema.ts';
import { Matcher } from '../../rules/matcher.ts';
import type { CommandRunners, Context } from './context.ts';

export const trafficCommands: CommandRunners<'waitForRequest' | 'waitForResponse' | 'waitForIdle'> = {
  async waitForRequest({ match, as }, context) {
    context.awaiting(`the request ${describeMatch(match)}`, () => context.journal.recent(['request']));
    return toRequestData((await next('request', match, as, context)).request);
  },

  async waitForResponse({ match, as }, context) {
    context.awaiting(`a response to ${describeMatch(match)}`, () =>
      context.journal.recent(['response', 'failure']),
    );
    const { request, head, read } = await next('response', match, as, context);
    return as && toResponseData(request, head, await read());
  },

  waitForIdle({ match = {}, quietMs }, { driver: { traffic }, journal, signal, awaiting }) {
    const matcher = new Matcher(match);
    const counts = (request: HttpRequest): boolean => matcher.matches(request);
    awaiting('the network to go idle', () => {
      const open = traffic.busy().filter(counts).slice(0, 5);
      return open.length > 0
        ? open.map(({ method, url }) => `${method} ${url}, still open`)
        : journal.recent(['request']);
    });
    return whenIdle(traffic, signal, quietMs, counts);
  },
};

async function next<Kind extends TrafficEvent['kind']>(
  kind: Kind,
  match: Match,
  as: string | undefined,
  { journal, signal, permit }: Context,
): Promise<Extract<TrafficEvent, { kind: Kind }>> {
  const event = await journal.nextTraffic(kind, new Matcher(match), signal);
  if (as) await permit([{ url: event.request.url, to: 'read traffic of' }]);
  return event;
}
