import type { Moment, Trial } from '../observe/observations.ts';
import type { VisibleNode } from '../observe/probe/wire.ts';
import { type Candidate, candidatesOf } from './candidates.ts';
import type { Difference } from './difference.ts';
import { isLoadingSign, isText } from './nodes.ts';

export interface Sighting {
  moment: Moment;
  nodes: VisibleNode[];
}

export interface Messages {
  /** What the app told the user of the fault. */
  told: Sighting | undefined;
  /** A control run may yet show the same. */
  isInDoubt: boolean;
  /** What would have been a message, if the control run had not shown it too. */
  shared: Candidate[];
}

/** More new texts than this, with none that stands out, are another screen and no message. */
const MOST_TEXTS = 12;

/** Finds what a faulted page shows beyond the clean, the held and the control run. */
export function findMessages(
  difference: Difference,
  control: Trial | undefined,
  doubtsPromptText: boolean,
): Messages {
  const candidates = candidatesOf(difference);
  const isInControl = difference.testForAmong(
    control?.moments.flatMap(({ snapshot }) => snapshot.nodes) ?? [],
  );
  // Plain words that come at once may be an empty state or a claim of success.
  // What comes later may have come by a timer, however red it is.
  const isCertain = ({ moment, isAlarming }: Candidate): boolean =>
    moment.isPrompt === true && (isAlarming || !doubtsPromptText);
  const isOwn = (candidate: Candidate): boolean => isCertain(candidate) || !isInControl(candidate.node);

  const own = candidates.filter(isOwn);
  const isScreen = own.filter(({ node }) => isText(node)).length > MOST_TEXTS;
  const telling = isScreen ? own.filter(standsOut) : own;
  const best = telling.reduce<Candidate | undefined>(
    (one, other) => (one && rankOf(one) > rankOf(other) ? one : other),
    undefined,
  );
  const together = telling
    .filter(({ moment }) => moment === best?.moment)
    .sort((one, other) => rankOf(other) - rankOf(one));
  return {
    told: best && { moment: best.moment, nodes: together.map(({ node }) => node) },
    isInDoubt: !control && (best ? !isCertain(best) : own.length > 0),
    shared: candidates.filter((candidate) => !isOwn(candidate)),
  };
}

function standsOut({ node, isAlarming }: Candidate): boolean {
  return isAlarming || node.isAlert === true;
}

/** Words go before an icon, and an error before "Retrying…". */
function rankOf(candidate: Candidate): number {
  const { node, moment } = candidate;
  const merits = [moment.picture !== undefined, isText(node), standsOut(candidate), !isLoadingSign(node)];
  return merits.reduce((rank, merit) => 2 * rank + Number(merit), 0);
}
