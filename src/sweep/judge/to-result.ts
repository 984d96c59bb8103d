import { type Endpoint, nameOf } from '../../rules/endpoints/endpoint.ts';
import type { Picture } from '../observe/observations.ts';
import type { Box, VisibleNode } from '../observe/probe/wire.ts';
import { isStrategy, type SweepFault } from '../plan/faults.ts';
import { isMistake, messageOfException } from './exceptions.ts';
import { isText, shapesOf } from './nodes.ts';
import { FLAWS, type MarkedPicture, type SweepResult, type Verdict } from './results.ts';
import type { Judgement } from './verdict.ts';

export interface Subject {
  endpoint: Endpoint;
  page?: string;
  fault: SweepFault;
}

export interface Circumstances extends Pick<SweepResult, 'script' | 'timeline' | 'warnings'> {
  /** That of the judgement's exception. */
  location?: string;
}

/** Marks this near each other become one. */
const JOINED_PIXELS = 24;
const MARKED_NODES = 500;

/** For a run that has nothing to show. */
export function bareResult(
  { endpoint, page, fault }: Subject,
  verdict: Verdict,
  evidence: string,
  warnings: string[] = [],
): SweepResult {
  return {
    ...endpoint,
    ...(page && { page }),
    fault,
    verdict,
    flaw: FLAWS.includes(verdict),
    evidence,
    ...(warnings.length > 0 && { warnings }),
    script: { actions: 0, last: [] },
    cause: `${verdict} ${evidence}`,
  };
}

export function toResult(
  subject: Subject,
  judgement: Judgement,
  { script, timeline, warnings, location }: Circumstances,
): SweepResult {
  const { verdict, sentence, message, exception, moment, clean, shown, gone } = judgement;
  return {
    ...bareResult(subject, verdict, sentence, warnings),
    ...(message?.length && { message }),
    ...(exception && {
      exception: {
        message: messageOfException(exception),
        uncaught: exception.isUncaught,
        location,
        stack: exception.text,
      },
    }),
    ...(timeline && { timeline }),
    script,
    cause: `${verdict} ${isStrategy(subject.fault) ? subject.fault : ''} ${digest(causeOf(subject, judgement, location))}`,
    pictures: { clean: mark(clean.picture, gone), faulted: mark(moment.picture, shown) },
  };
}

/** One mistake in the code, or else the same damage to the page. Where there is neither, each endpoint needs a handler of its own. */
function causeOf({ endpoint }: Subject, judgement: Judgement, location: string | undefined): string {
  const { verdict, exception, gone, shown, sentence } = judgement;
  if (verdict === 'crash' && exception)
    return isMistake(exception) ? (location ?? messageOfException(exception)) : nameOf(endpoint);
  if (verdict === 'inconclusive' || !FLAWS.includes(verdict)) return sentence;
  const damage = [...shapesOf((verdict === 'junk' ? shown : gone).filter(isText))].sort();
  return damage.length > 0 ? damage.join('\n') : nameOf(endpoint);
}

/** Short, since it travels with each result. */
function digest(text: string): string {
  return [...text]
    .reduce((hash, character) => (Math.imul(hash, 31) + character.charCodeAt(0)) >>> 0, 0)
    .toString(36);
}

function mark(picture: Picture | undefined, nodes: VisibleNode[]): MarkedPicture | undefined {
  if (!picture) return undefined;
  const [left, top, width, height] = picture.area;
  const boxes = nodes.slice(0, MARKED_NODES).flatMap(({ box: [x, y, w, h] }): Box[] => {
    const [x1, y1] = [Math.max(0, x - left), Math.max(0, y - top)];
    const [x2, y2] = [Math.min(width, x - left + w), Math.min(height, y - top + h)];
    return x2 > x1 && y2 > y1 ? [[x1, y1, x2 - x1, y2 - y1]] : [];
  });
  return { jpeg: picture.jpeg, width, height, marks: boxes.reduce(addMark, []) };
}

function addMark(marks: Box[], box: Box): Box[] {
  const isNear = (other: Box): boolean =>
    ([0, 1] as const).every(
      (axis) =>
        box[axis] < other[axis] + other[axis ? 3 : 2] + JOINED_PIXELS &&
        other[axis] < box[axis] + box[axis ? 3 : 2] + JOINED_PIXELS,
    );
  const near = marks.find(isNear);
  if (!near) return [...marks, box];
  const [x, y] = [Math.min(box[0], near[0]), Math.min(box[1], near[1])];
  const [right, bottom] = [
    Math.max(box[0] + box[2], near[0] + near[2]),
    Math.max(box[1] + box[3], near[1] + near[3]),
  ];
  return addMark(
    marks.filter((other) => other !== near),
    [x, y, right - x, bottom - y],
  );
}
