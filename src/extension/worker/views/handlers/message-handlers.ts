import { InputError } from '../../../../base/errors.ts';
import type { Engine } from '../../../../network/engine.ts';
import type { ConnectionActions } from '../../../../network/messages/connection-actions.ts';
import { changesSince } from '../../../../network/messages/message-rows.ts';
import { toWireData, toWireMessage } from '../../../../network/messages/wire.ts';
import { describeMessages } from '../../../../rules/describe.ts';
import { toHandedMessage } from '../../../../rules/messages/handed-message.ts';
import { filterLike } from '../../../../rules/messages/message-kind.ts';
import type { Handlers } from './handlers.ts';
import { requireRecord } from './log-handlers.ts';

const SAMPLED_MESSAGES = 200;

export const messageHandlers: Handlers<
  'messages' | 'message' | 'messageKinds' | 'endConnection' | 'sendMessage'
> = {
  messages({ engine }, { id, since, search }) {
    const log = requireRecord(engine, id).messages;
    return log && changesSince(log, since, search);
  },

  message({ engine }, { id, messageId }) {
    const entry = requireRecord(engine, id).messages?.entries.find(({ serial }) => serial === messageId);
    if (!entry) throw new InputError('That message is no longer in the list');
    const edited = entry.touch?.edited;
    return {
      ...toWireMessage(entry.message),
      edited: edited === undefined ? undefined : toWireData(edited),
      like: filterLike(entry.message),
    };
  },

  messageKinds({ engine }, { id }) {
    const latest = requireRecord(engine, id).messages?.entries.slice(-SAMPLED_MESSAGES).reverse() ?? [];
    const kinds = new Map(
      latest
        .map(({ message }) => filterLike(message))
        .map((filter) => [describeMessages(filter, 'messages'), filter]),
    );
    return [...kinds].map(([words, filter]) => ({ words, filter }));
  },

  endConnection: ({ engine }, { id, close, evenIfShared }) =>
    actionsOf(engine).end(
      requireRecord(engine, id),
      close ? { kind: 'close', code: close.code, reason: close.reason } : { kind: 'cut' },
      evenIfShared,
    ),

  sendMessage: ({ engine }, { id, direction, message }) =>
    actionsOf(engine).send(requireRecord(engine, id), toHandedMessage(message, direction)),
};

function actionsOf({ connection }: Engine): ConnectionActions {
  if (!connection) throw new InputError('Reaching a connection needs the debugger, which is not attached');
  return connection.messages.actions;
}
