import type { CleanRun, PageException, Trial } from '../observe/observations.ts';
import type { VisibleNode } from '../observe/probe/wire.ts';
import { type Ruling, rulingOnJunk } from './checks.ts';
import { CleanPage } from './clean-page.ts';
import { Difference } from './difference.ts';
import { isUncaughtMistake, messageOfException, newExceptions } from './exceptions.ts';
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

interface Facts extends CutEvidence {
  difference: Difference;
  /** What the clean page has, and this one never gets. */
  gone: VisibleNode[];
  exceptions: PageException[];
  /** Whether a text is only the start of the answer. */
  isPartOfAnswer(node: VisibleNode): boolean;
}

const CHECKS = [crash, junk, reconnected, told, askedElsewhere, stuck];

export function judgeCut(evidence: CutEvidence): Judgement {
  const { cleanRuns, trial, isLasting, control } = evidence;
  // To say "Offline" again, as before the connection was opened, is to tell.
  const clean = new CleanPage(cleanRuns, isLasting ? { ...trial, sentAfter: 0 } : trial);
  const difference = new Difference(trial, clean, undefined);
  const { nodes } = trial.final.snapshot;
  // Numbers count in an answer: "3 of 10" in place of "10 of 10" is half of one.
  const unfinished = isLasting ? [] : without(steadyTextsOf(clean, cleanRuns, trial), nodes);
  const gone = [...new Set([...difference.gone, ...unfinished])];
  const whole = lettersOf(without(clean.moment.snapshot.nodes, nodes));
  const usual = [...clean.exceptions, ...(control?.lateExceptions ?? [])];
  const facts: Facts = {
    ...{ ...evidence, difference, gone },
    exceptions: newExceptions([...trial.exceptions, ...trial.lateExceptions], usual),
    isPartOfAnswer: (node) => !node.isAlert && lettersOf([node]) !== '' && whole.includes(lettersOf([node])),
  };
  const ruling =
    CHECKS.reduce<Ruling | undefined>((found, check) => found ?? check(facts), undefined) ?? untold(facts);
  return {
    moment: trial.final,
    shown: difference.extra,
    gone,
    exception: facts.exceptions[0],
    ...ruling,
    clean: clean.moment,
  };
}

/** The failure itself may go uncaught. What matters then is what the user is left with. */
function crash({ exceptions }: Facts): Ruling | undefined {
  const exception = exceptions.find(isUncaughtMistake);
  return (
    exception && {
      verdict: 'crash',
      sentence: `Nothing catches this: ${messageOfException(exception)}`,
      exception,
    }
  );
}

function junk({ difference }: Facts): Ruling | undefined {
  return rulingOnJunk(difference, false);
}

function reconnected({ hasReconnected, gone }: Facts): Ruling | undefined {
  return hasReconnected
    ? { verdict: gone.length > 0 ? 'changed' : 'unchanged', sentence: 'It reconnects' }
    : undefined;
}

function told({ difference, control, isPartOfAnswer }: Facts): Ruling | undefined {
  const { told: found, isInDoubt } = findMessages(difference, control, false);
  const shown = found?.nodes.filter((node) => !isPartOfAnswer(node)) ?? [];
  if (!found || shown.length === 0) return undefined;
  return {
    verdict: 'changed',
    sentence: `Shows: ${quote(shown)}`,
    moment: found.moment,
    shown,
    message: textsOf(shown),
    wantsControl: isInDoubt,
  };
}

function askedElsewhere({ unanswered: [call] }: Facts): Ruling | undefined {
  return call
    ? { verdict: 'inconclusive', sentence: `It asks for ${call} instead, which only a live sweep can answer` }
    : undefined;
}

function stuck({ difference, isPartOfAnswer }: Facts): Ruling | undefined {
  const shown = difference.stillWaiting.filter(
    (node) => isLoadingSign(node) || node.isDisabled || (node.isControl && !isPartOfAnswer(node)),
  );
  return shown.length > 0
    ? { verdict: 'stuck', sentence: `It waits for ever, and shows no error: ${quote(shown)}`, shown }
    : undefined;
}

function untold({ difference, isLasting, gone, isPartOfAnswer }: Facts): Ruling {
  if (isLasting)
    return { verdict: 'silent', sentence: 'It neither reconnects nor says that the connection is lost' };
  if (gone.length === 0) return { verdict: 'unchanged', sentence: 'It looks as it does in the clean run' };
  const shown = difference.extra.filter(isPartOfAnswer);
  return shown.length > 0
    ? { verdict: 'silent', sentence: `It shows half an answer as if it were whole: ${quote(shown)}`, shown }
    : {
        verdict: 'silent',
        sentence: `The rest of the answer is missing, and nothing says so. Gone: ${quote(gone)}`,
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
