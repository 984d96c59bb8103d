import type { Match } from '../../rules/match-schema.ts';
import { Matcher } from '../../rules/matcher.ts';
import { isSocketIo } from '../../rules/messages/socket-io.ts';
import type { CleanRun, SeenCall } from '../observe/observations.ts';

/** Where a connection of the clean run is to be cut. */
export interface CutPlan {
  match: Match;
  call: SeenCall;
  action: number;
  /** How many of the endpoint's messages pass. With none, it is cut when the page is at rest. */
  skip?: number;
}

const MOST_MESSAGES = 20;

/** Half-way through the endpoint's longest connection. A socket goes before the polls of the same path. */
export function planCut({ calls }: CleanRun, match: Match): CutPlan | undefined {
  const matcher = new Matcher(match);
  const own = calls.filter(({ request }) => matcher.matches(request));
  const sockets = own.filter(({ request }) => request.type === 'websocket');
  const [call] = (sockets.length > 0 ? sockets : own).toSorted(
    (one, other) => other.messages.length - one.messages.length,
  );
  if (!call) return undefined;
  const { messages, request, sentAfter } = call;
  const middle = messages[Math.min(Math.floor(messages.length / 2), MOST_MESSAGES)];
  // The first messages of Socket.IO are its own, and may have come by polling.
  if (!middle || messages.length < 2 || isSocketIo(request.url))
    return { match, call, action: messages.at(-1)?.after ?? sentAfter };
  const skip = own.flatMap((each) => each.messages).filter(({ at }) => at < middle.at).length;
  return { match, call, skip, action: middle.after };
}
