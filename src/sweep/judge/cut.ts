import type { CleanRun, Trial } from '../observe/observations.ts';
import type { VisibleNode } from '../observe/probe/wire.ts';
import type { Ruling } from './checks.ts';
import { CleanPage } from './clean-page.ts';
import { Difference } from './difference.ts';
import { isUncaughtMistake, messageOfException, newExceptions } from './exceptions.ts';
import { findJunk } from './junk.ts';
import { findMessages } from './message.ts';
import { isLoadingSign, isText, quote, textsOf, without } from './nodes.ts';
import type { Judgement } from './verdict.ts';

export interface CutEvidence {
  cleanRuns: CleanRun[];
  /** Its held page is the one just before the cut. */
  trial: Trial;
  hasReconnected: boolean;
  /** It was still open at the end of the clean run, as a subscription is. */
  isLasting: boolean;
  /** What the page asked for after the cut that the recording has no answer for. */
  unanswered: string[];
  /** The same run with no cut. It is made only when it is asked for. */
  control?: Trial;
}

export function judgeCut({
  cleanRuns,
  trial,
  hasReconnected,
  isLasting,
  unanswered,
  control,
}: CutEvidence): Judgement {
  const clean = new CleanPage(cleanRuns, trial);
  const difference = new Difference(trial, clean, undefined);
  const { final } = trial;
  const cleanNodes = clean.moment.snapshot.nodes;
  // Numbers count here: "3 of 10" in place of "10 of 10" is half an answer.
  const gone = isLasting
    ? difference.gone
    : [
        ...new Set([
          ...difference.gone,
          ...without(steadyTextsOf(clean, cleanRuns, trial), final.snapshot.nodes),
        ]),
      ];
  const whole = lettersOf(without(cleanNodes, final.snapshot.nodes));
  const isPartOfAnswer = (node: VisibleNode): boolean =>
    isText(node) && whole.includes(lettersOf([node])) && lettersOf([node]) !== '';
  const messages = findMessages(difference, control, false);
  const told = messages.told?.nodes.filter((node) => !isPartOfAnswer(node)) ?? [];
  const exceptions = newExceptions(
    [...trial.exceptions, ...trial.lateExceptions],
    [...clean.exceptions, ...(control?.lateExceptions ?? [])],
  );
  const mistake = exceptions.find(isUncaughtMistake);
  const junk = findJunk(difference, false);
  const waiting = difference.stillWaiting.filter(
    (node) => isLoadingSign(node) || node.isDisabled || (node.isControl && !isPartOfAnswer(node)),
  );
  const half = difference.extra.filter(isPartOfAnswer);

  const rule = (): Ruling => {
    if (mistake)
      return { verdict: 'crash', sentence: `Nothing catches this: ${messageOfException(mistake)}` };
    if (junk)
      return {
        verdict: 'junk',
        sentence: `The user is shown text that was meant for a program: ${quote(junk.nodes)}`,
        moment: junk.moment,
        shown: junk.nodes,
      };
    if (hasReconnected)
      return { verdict: gone.length > 0 ? 'changed' : 'unchanged', sentence: 'It reconnects' };
    if (messages.told && told.length > 0)
      return {
        verdict: 'changed',
        sentence: `Shows: ${quote(told)}`,
        moment: messages.told.moment,
        shown: told,
        message: textsOf(told),
        wantsControl: messages.isInDoubt,
      };
    if (unanswered[0])
      return {
        verdict: 'inconclusive',
        sentence: `It asks for ${unanswered[0]} instead, which only a live sweep can answer`,
      };
    if (waiting.length > 0)
      return {
        verdict: 'stuck',
        sentence: `It waits for ever, and shows no error: ${quote(waiting)}`,
        shown: waiting,
      };
    if (isLasting)
      return { verdict: 'silent', sentence: 'It neither reconnects nor says that the connection is lost' };
    if (gone.length === 0) return { verdict: 'unchanged', sentence: 'It looks as it does in the clean run' };
    return half.length > 0
      ? {
          verdict: 'silent',
          sentence: `It shows half an answer as if it were whole: ${quote(half)}`,
          shown: half,
        }
      : {
          verdict: 'silent',
          sentence: `The rest of the answer is missing, and nothing says so. Gone: ${quote(gone)}`,
        };
  };
  return {
    moment: final,
    shown: difference.extra,
    gone,
    exception: mistake ?? exceptions[0],
    ...rule(),
    clean: clean.moment,
  };
}

/** Those that all clean runs have, and that the page did not have before it asked. */
function steadyTextsOf({ moment, before }: CleanPage, runs: CleanRun[], { actions }: Trial): VisibleNode[] {
  const texts = without(moment.snapshot.nodes, before).filter((node) => isText(node) && !node.isToast);
  const varying = new Set(without(texts, runs[0]?.points[actions]?.snapshot.nodes ?? []));
  return texts.filter((node) => !varying.has(node));
}

/** Without the markup and the spaces, which differ between half an answer and a whole one. */
function lettersOf(nodes: readonly VisibleNode[]): string {
  return nodes
    .filter(isText)
    .map(({ text }) => text.replace(/[^\p{L}\p{N}]/gu, ''))
    .join('');
}
