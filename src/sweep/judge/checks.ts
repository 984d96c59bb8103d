import type { Moment, PageException, Trial } from '../observe/observations.ts';
import type { VisibleNode } from '../observe/probe/wire.ts';
import type { Purpose } from '../plan/endpoint-facts.ts';
import { type AnswerFault, FAULT_KINDS } from '../plan/faults.ts';
import { wouldBeMissed } from './content.ts';
import type { Difference } from './difference.ts';
import { isUncaughtMistake, messageOfException } from './exceptions.ts';
import { findJunk } from './junk.ts';
import type { Messages } from './message.ts';
import {
  alike,
  hasWords,
  isContent,
  isLoadingSign,
  isText,
  quote,
  textsOf,
  unlike,
  without,
} from './nodes.ts';
import type { Verdict } from './results.ts';

export interface Facts {
  fault: AnswerFault;
  purpose: Purpose;
  trial: Trial;
  difference: Difference;
  messages: Messages;
  /** Those that the clean runs lack. */
  exceptions: PageException[];
  /** The request failed, as opposed to being answered with odd data. */
  hasFailed: boolean;
  hasEmptyAnswer: boolean;
  isEmptyAnyway: boolean;
  /** The page under that answer, if it has been seen and did not break. */
  whenEmpty: Trial | undefined;
}

export interface Ruling {
  verdict: Verdict;
  sentence: string;
  /** The one that the verdict was taken from. */
  moment?: Moment;
  /** What matters in it, and what it lacks of the clean page. */
  shown?: VisibleNode[];
  gone?: VisibleNode[];
  message?: string[];
  exception?: PageException;
  /** A control run might change it. */
  wantsControl?: boolean;
}

/** A page that waits for more texts than this has waited for more than a list. */
const EMPTY_STATE_TEXTS = 3;

const CHECKS = [
  crash,
  junk,
  signedOut,
  told,
  stuck,
  falselyEmpty,
  blank,
  failedWrite,
  missingContent,
  emptyAnyway,
  unseen,
];

/** That of the first check to find something. */
export function rulingOn(facts: Facts): Ruling {
  return (
    CHECKS.reduce<Ruling | undefined>((found, check) => found ?? check(facts), undefined) ?? harmless(facts)
  );
}

/** An error that the app has told the user of and then passed on is no crash. Nor is a mistake that it has caught and told of. */
function crash({ exceptions, messages, difference, trial }: Facts): Ruling | undefined {
  const uncaught = exceptions.filter(({ isUncaught }) => isUncaught);
  const isLost = difference.lacksContent || difference.isBlank;
  const untold = uncaught[0] ?? (isLost ? exceptions[0] : undefined);
  const exception = uncaught.find(isUncaughtMistake) ?? (messages.told ? undefined : untold);
  if (!exception) return undefined;
  const what = messageOfException(exception).replace(/\.$/, '');
  const sentence = exception.isUncaught
    ? `Nothing catches this: ${what}`
    : `The content is gone, and only the console says why: ${what}`;
  return { verdict: 'crash', sentence, exception, moment: trial.final };
}

function junk({ difference, fault }: Facts): Ruling | undefined {
  return rulingOnJunk(difference, FAULT_KINDS[fault] === 'odd');
}

export function rulingOnJunk(difference: Difference, gotNulls: boolean): Ruling | undefined {
  const found = findJunk(difference, gotNulls);
  if (!found) return undefined;
  const sentence = `The user is shown text that was meant for a program: ${quote(found.nodes)}`;
  return { verdict: 'junk', sentence, moment: found.moment, shown: found.nodes };
}

/** A login form is the answer to a 401, and to nothing else. */
function signedOut({ fault, difference, trial, messages, hasFailed }: Facts): Ruling | undefined {
  const hasLogin = (nodes: VisibleNode[]): boolean => nodes.some(({ isLogin }) => isLogin);
  const { nodes } = trial.final.snapshot;
  if (!hasFailed || !hasLogin(nodes) || hasLogin([...difference.clean.seen, ...trial.held.nodes]))
    return undefined;
  const found = { moment: trial.final, shown: nodes.filter(({ isLogin }) => isLogin) };
  if (fault === 'status-401')
    return { ...found, verdict: 'changed', sentence: 'It asks the user to sign in' };
  // The form's own words are new too, unless the scenario has come by it before.
  const isKnownForm = hasLogin(difference.clean.earlier);
  if (messages.told?.nodes.some(({ red, isAlert }) => isKnownForm || red || isAlert)) return undefined;
  return {
    ...found,
    verdict: 'silent',
    sentence: 'It asks the user to sign in, as if they had been signed out',
  };
}

function told({ messages, difference }: Facts): Ruling | undefined {
  if (!messages.told) return undefined;
  const { moment, nodes } = messages.told;
  const sentence = `Shows: ${quote(nodes)}${difference.stillWaiting.some(isLoadingSign) ? ', and goes on loading' : ''}`;
  return { verdict: 'changed', sentence, moment, shown: nodes, message: textsOf(nodes) };
}

/** Plain words that stay may be "Loading" or "Nothing here", which only the run with an empty answer tells apart. */
function stuck({ difference, hasFailed, trial, whenEmpty, hasEmptyAnswer }: Facts): Ruling | undefined {
  const { stillWaiting, lacksContent } = difference;
  const signs = stillWaiting.filter(isLoadingSign);
  const lasting =
    hasFailed && lacksContent ? unlike(stillWaiting, whenEmpty?.final.snapshot.nodes ?? []) : [];
  const others = lasting.filter((node) => !difference.isRemnant(node));
  const shown = signs.length > 0 ? [...new Set([...signs, ...others])] : others;
  if (shown.length === 0) return undefined;
  // No empty state lies over the page as a loading screen does.
  const isUnderCover = difference.gone.some(({ text }) => trial.final.snapshot.covered.includes(text));
  return {
    verdict: 'stuck',
    sentence: `It waits for ever, and shows no error: ${quote(signs.length > 0 ? signs : others)}`,
    moment: trial.final,
    shown,
    wantsControl: hasEmptyAnswer && signs.length === 0 && others.some(isContent) && !isUnderCover,
  };
}

function falselyEmpty({ difference, messages, hasFailed, whenEmpty }: Facts): Ruling | undefined {
  if (!hasFailed || !whenEmpty || !difference.lacksContent) return undefined;
  const unexplained = [...messages.shared.map(({ node }) => node), ...difference.stillWaiting].filter(
    hasWords,
  );
  const shown = alike(alike(difference.extra, unexplained), whenEmpty.settled.snapshot.nodes);
  if (shown.length === 0) return undefined;
  return {
    verdict: 'silent',
    sentence: `The failure looks just like an empty answer: ${quote(shown)}`,
    shown,
  };
}

/** A list that is rightly empty leaves the page as it was while it waited. */
function blank({ difference, fault, trial }: Facts): Ruling | undefined {
  if (!difference.isBlank) return undefined;
  const { held, final } = trial;
  const lost = without(without(held.nodes, difference.waiting), final.snapshot.nodes).filter(isText);
  if (FAULT_KINDS[fault] === 'empty' && unlike(lost, difference.clean.before).length === 0) return undefined;
  const gone = without(difference.clean.moment.snapshot.nodes, final.snapshot.nodes).filter(isContent);
  const left = final.snapshot.nodes.some(isContent) ? 'Only the header is left' : 'The page is empty';
  return {
    verdict: 'blank',
    sentence: `${left}, and nothing says why. Gone: ${quote(gone)}`,
    moment: final,
    gone,
  };
}

function failedWrite({ purpose, difference, messages, hasFailed, fault }: Facts): Ruling | undefined {
  if (purpose === 'read' || FAULT_KINDS[fault] === 'empty') return undefined;
  const found = {
    verdict: 'silent',
    wantsControl: difference.awaited.some(({ isToast }) => isToast),
  } as const;
  const differs = difference.lacksContent || difference.extra.some(isText);
  if (!hasFailed)
    return differs && difference.isAsBefore
      ? { ...found, sentence: 'The action has no effect, and nothing says why' }
      : undefined;
  if (differs) return { ...found, sentence: 'The write failed, and nothing tells the user so' };

  const sentence = 'The write failed, but the page looks as if it had worked';
  const claim = messages.shared.find(({ moment }) => moment.isPrompt);
  if (claim) return { ...found, sentence, moment: claim.moment, shown: [claim.node] };
  // Any other write that the page does not wait for is as likely as not a counter's.
  const matters = difference.hasWaited || (purpose === 'edit' && difference.showsAction);
  return matters ? { ...found, sentence, shown: difference.gained } : undefined;
}

function missingContent({ difference, hasFailed }: Facts): Ruling | undefined {
  if (!hasFailed || !difference.lacksContent) return undefined;
  return {
    verdict: 'silent',
    sentence: `Content is missing, and nothing says why. Gone: ${quote(difference.gone)}`,
  };
}

/** The clean page shows the empty state too, so nothing is gone. */
function emptyAnyway({ difference, hasFailed, isEmptyAnyway, purpose }: Facts): Ruling | undefined {
  if (!hasFailed || !isEmptyAnyway || purpose !== 'read') return undefined;
  const shown = difference.awaited.filter(hasWords);
  if (!wouldBeMissed(difference.awaited, difference.clean.moment.snapshot)) return undefined;
  if (shown.length === 0 || shown.length > EMPTY_STATE_TEXTS) return undefined;
  return {
    verdict: 'silent',
    sentence: `The failure looks just like an empty answer: ${quote(shown)}`,
    shown,
  };
}

/** Nothing is wrong in what can be read, but that is not enough of the page to say so. */
function unseen({ difference: { clean, gone }, trial, hasFailed }: Facts): Ruling | undefined {
  const { nodes, isCut, area } = clean.moment.snapshot;
  const isUnreadable = ({ kind, text, box }: VisibleNode): boolean =>
    kind === 'canvas' && text === '' && box[2] * box[3] > (area[2] * area[3]) / 2;
  const reasons: [boolean | undefined, string][] = [
    [!nodes.some(isContent), 'Even the clean run shows nothing, so there is nothing to compare'],
    [isCut || trial.final.snapshot.isCut, 'The page is too large to read whole. Ignore some of it'],
    [clean.isUnsteady, 'Most of the page differs between two clean runs. Ignore the parts that vary'],
    [nodes.some(isUnreadable), 'The page is drawn on a canvas, which cannot be read'],
    [
      hasFailed && gone.some(({ kind }) => kind === 'canvas'),
      'Only a canvas looks different, and what it says cannot be read',
    ],
  ];
  const [, sentence] = reasons.find(([holds]) => holds) ?? [];
  return sentence ? { verdict: 'inconclusive', sentence } : undefined;
}

function harmless({ difference: { gone, extra } }: Facts): Ruling {
  if (extra.some(isText)) return { verdict: 'changed', sentence: `Shows: ${quote(extra)}` };
  if (gone.length > 0) return { verdict: 'changed', sentence: `Gone: ${quote(gone)}` };
  if (extra.length > 0) return { verdict: 'changed', sentence: `Shows: ${quote(extra)}` };
  return { verdict: 'unchanged', sentence: 'It looks as it does in the clean run' };
}
