import { InputError } from '../../../../base/errors.ts';
import { toPortableBody } from '../../../../network/log/request-details.ts';
import type { Handlers } from './handlers.ts';

const GONE = 'That request is no longer held: it was released, or the page gave up on it';

export const heldHandlers: Handlers<'release' | 'releaseAll' | 'inspectHeld'> = {
  release({ engine }, { id, action }) {
    // Releasing twice has the wanted result. A lost edit or failure has not.
    if (!engine.pipeline.held.release(id, action) && action) throw new InputError(GONE);
  },

  releaseAll({ engine: { pipeline } }) {
    for (const { id } of pipeline.held.list()) pipeline.held.release(id);
  },

  async inspectHeld({ engine }, { id }) {
    const held = engine.pipeline.held.get(id);
    if (!held) throw new InputError(GONE);
    const { request, answer } = held;
    return {
      request,
      response: answer && {
        ...answer.head,
        body: toPortableBody(await answer.read(), answer.head.headers, request.type),
      },
    };
  },
};
