import { plural } from '../../../base/words.ts';
import { judgeRace, type RaceEvidence } from '../../judge/race.ts';
import { bareResult, type Subject, toResult } from '../../judge/to-result.ts';
import { CannotSee } from '../../observe/observations.ts';
import type { FoundEndpoint } from '../../plan/find-endpoints.ts';
import { nameOfOrder, type Overlap } from '../../plan/overlaps.ts';
import { type Examined, type SweptPage, worstOf } from '../swept-page.ts';
import { orderedRunOf } from './ordered-run.ts';
import { isInOrder, type RunLog, timelineOfOrder } from './pair.ts';
import { FIRST_TRY, playReordered, SECOND_TRY, scriptOfOrder } from './reordered-run.ts';

/** Lets the endpoint's responses be overtaken, in those of its orders that are among the `tried`, until one shows a race. */
export async function examineOrders(
  page: SweptPage,
  found: FoundEndpoint,
  tried: ReadonlySet<Overlap>,
): Promise<Examined> {
  const subject: Subject = { ...found, fault: 'reorder' };
  const orders = [...tried].filter((overlap) => found.overlaps.includes(overlap));
  const untried = found.overlaps.length - orders.length;
  const leftOut = `The budget left ${plural(untried, 'order')} of this endpoint untried`;
  const worst = await worstOf(orders, (overlap) => examineOrder(page, subject, overlap));
  if (!worst) return { result: bareResult(subject, 'not-reached', leftOut) };
  const { result } = worst;
  if (untried > 0 && !result.flaw) result.warnings = [...(result.warnings ?? []), `${leftOut}.`];
  return worst;
}

async function examineOrder(page: SweptPage, subject: Subject, overlap: Overlap): Promise<Examined> {
  const first = await playReordered(page, overlap, FIRST_TRY);
  if ('missed' in first) return { result: bareResult(subject, 'not-reached', first.missed) };
  if ('prevented' in first) return { result: bareResult(subject, 'unchanged', first.prevented) };

  const { rival, warnings } = first;
  const isUsable = (run: RunLog): boolean => overlap.rivals.every((each) => isInOrder(run, overlap, each));
  const inOrder = isUsable(page.clean) ? page.cleanRuns.filter(isUsable) : [];
  let shownInOrder: RunLog = page.clean;
  const evidence: RaceEvidence = {
    name: nameOfOrder(overlap.late, rival.request),
    isStale: overlap.from < overlap.to || rival.isSameEndpoint,
    clean: inOrder.flatMap(({ points }) => points[overlap.to] ?? []),
    reordered: [first.run],
  };
  let judgement = judgeRace(evidence);
  if (judgement.wants === 'ordered') {
    const ordered = await orderedRunOf(page, overlap, rival);
    [evidence.ordered, shownInOrder] = [ordered, ordered];
    judgement = judgeRace(evidence);
  }
  if (judgement.wants === 'second') {
    const second = await playReordered(page, overlap, SECOND_TRY);
    // An app may give up on a request that takes that long.
    const again =
      'run' in second ? second : await playReordered(page, overlap, { ...SECOND_TRY, longerMs: 0 });
    if (!('run' in again))
      throw new CannotSee(
        `With ${evidence.name} the screen differed, but that order did not come about again.`,
      );
    evidence.reordered = [first.run, again.run];
    judgement = judgeRace(evidence);
  }
  const timeline = { clean: timelineOfOrder(shownInOrder, overlap, rival), faulted: first.timeline };
  const [script, location] = [scriptOfOrder(overlap, rival), await page.locate(judgement.exception)];
  return { evidence, result: toResult(subject, judgement, { script, timeline, warnings, location }) };
}
