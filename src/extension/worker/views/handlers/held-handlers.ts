import { InputError } from '../../../../base/errors.ts';
import { isInSameLine } from '../../../../network/held-requests.ts';
import { toPortableBody } from '../../../../network/log/request-details.ts';
import { toWireMessage } from '../../../../network/messages/wire.ts';
import type { Handlers } from './handlers.ts';

const GONE = 'That request is no longer held: it was released, or the page gave up on it';

export const heldHandlers: Handlers<'release' | 'releaseAll' | 'releaseMessages' | 'inspectHeld'> = {
  release({ engine }, { id, action }) {
    // Releasing twice has the wanted result. A lost edit or failure has not.
    if (!engine.pipeline.held.release(id, action) && action) throw new InputError(GONE);
  },

  releaseAll({ engine: { pipeline } }) {
    for (const { id } of pipeline.held.list()) pipeline.held.release(id);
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
