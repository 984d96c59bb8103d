import { toMessageValue } from '../../network/traffic.ts';
import { toHandedMessage } from '../../rules/messages/handed-message.ts';
import { awaitConnection } from '../waits.ts';
import type { CommandRunners } from './context.ts';
import { permitReading } from './traffic-commands.ts';

export const messageCommands: CommandRunners<'send' | 'cut' | 'waitForMessage'> = {
  async send(command, context) {
    const { driver, signal, permit } = context;
    awaitConnection(command.match, context);
    await driver.sendMessage(command.match, toHandedMessage(command), signal, ({ url }) =>
      permit([{ url, to: 'rewrite the traffic of' }]),
    );
  },

  async cut({ match }, context) {
    awaitConnection(match, context);
    await context.driver.cutConnections?.(match, context.signal);
  },

  async waitForMessage({ match, as }, context) {
    const { request, message } = await context.waits.forMessage(match, context);
    if (!as) return undefined;
    await permitReading(request, context);
    return toMessageValue(request, message);
  },
};
