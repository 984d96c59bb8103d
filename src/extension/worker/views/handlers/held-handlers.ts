import { InputError } from '../../../../base/errors.ts';
import { bySending, isInSameLine } from '../../../../network/held-requests.ts';
import { toPortableBody } from '../../../../network/log/request-details.ts';
import { toWireMessage } from '../../../../network/messages/wire.ts';
import { releaseAndDeliver } from '../../../../network/release.ts';
import { describeRequest } from '../../../../rules/http.ts';
import type { Handlers } from './handlers.ts';

const ANSWER_MS = 30_000;
const GONE = 'That request is no longer held: it was released, or the page gave up on it';

export const heldHandlers: Handlers<
  'release' | 'releaseAll' | 'releaseNewestFirst' | 'releaseMessages' | 'inspectHeld'
> = {
  release({ engine }, { id, action }) {
    // Releasing twice has the wanted result. A lost edit or failure has not.
    if (!engine.pipeline.held.release(id, action) && action) throw new InputError(GONE);
  },

  releaseAll({ engine: { pipeline } }) {
    for (const { id } of pipeline.held.list()) pipeline.held.release(id);
  },

  async releaseNewestFirst({ engine }) {
    const requests = engine.pipeline.held.list().filter(({ message }) => !message);
    for (const held of requests.sort(bySending).reverse())
      if (!(await releaseAndDeliver(engine, [held], { ms: ANSWER_MS })))
        throw new InputError(
          `${describeRequest(held.request)} has had no answer for ${ANSWER_MS / 1000} s, so the older ones are still held`,
        );
  },

  releaseMessages({ engine: { pipeline } }, { id }) {
    const next = pipeline.held.get(id);
    for (const each of pipeline.held.list())
      if (next && isInSameLine(each, next)) pipeline.held.release(each.id);
  },

  async inspectHeld({ engine }, { id }) {
    const held = engine.pipeline.held.get(id);
    if (!held) throw new InputError(GONE);
    const { request, answer, message } = held;
    return {
      request,
      message: message && toWireMessage(message),
      response: answer && {
        ...answer.head,
        body: toPortableBody(await answer.read(), answer.head.headers, request.type),
      },
    };
  },
};
