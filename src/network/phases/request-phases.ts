import { rewriteRequest } from '../../rules/faults/rewrite.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { Passage } from './passage.ts';
import { ResponseDraft } from './response-draft.ts';

/** The fixed order in which rules compose. */
export async function runPhases(passage: Passage, outgoing: HttpRequest): Promise<void> {
  const { exchange } = passage;
  if (passage.due('block').length > 0) return exchange.fail('blockedbyclient');
  for (const delay of passage.due('delay')) await passage.delay(delay);
  for (const hold of passage.due('holdRequest')) await passage.hold(hold);

  const rewrites = passage.due('rewriteRequest').map(({ action }) => action);
  const request = rewrites.reduce(
    (draft, { request: changes = {} }) => rewriteRequest(draft, changes),
    outgoing,
  );
  if (rewrites.length > 0) passage.record({ sent: request });

  const answer = passage.due('answer')[0]?.action;
  if (answer?.type === 'fail' && answer.stage !== 'response') return exchange.fail(answer.error ?? 'failed');

  let draft: ResponseDraft;
  if (answer?.type === 'respond') {
    draft = ResponseDraft.mocked(passage, answer);
  } else {
    const sending = { request, throttling: passage.due('throttle')[0]?.action };
    const moved = request.url !== exchange.request.url;
    if (!answer && !moved && !passage.needsResponse && !rewrites.some(({ response }) => response)) {
      return exchange.pass(sending);
    }
    const real = await exchange.fetch(sending);
    if (!real) return;
    if (answer) {
      passage.record({ received: real.head });
      return exchange.fail(answer.error ?? 'failed');
    }
    draft = ResponseDraft.real(passage, real, sending);
    if (moved) draft.allowCors();
  }

  for (const rewrite of rewrites) await draft.apply(rewrite);
  for (const { action } of passage.due('rewriteResponse')) await draft.apply(action);
  for (const { action } of passage.due('corrupt')) await draft.apply(action);
  for (const hold of passage.due('holdResponse')) await passage.hold(hold, draft);

  const { chosen } = passage;
  if (chosen?.type === 'fail') return exchange.fail(chosen.error ?? 'failed');
  if (chosen) await draft.apply(chosen);
  return draft.deliver();
}
