import * as v from 'valibot';
import { isJsonObject } from '../base/json.ts';
import { type Match, MatchSchema } from '../rules/match-schema.ts';
import type { Overlay } from './driver.ts';
import type { CommandData } from './scenario.ts';

/** A gate has to be at a connection from its start, which can be many steps before the command that needs it. */
export function connectionsUsedBy(commands: CommandData[]): NonNullable<Overlay['connections']> {
  const matchesOf = (picks: (type: string, match: unknown) => boolean): Match[] =>
    commands.flatMap((command) => {
      if (!('match' in command) || !picks(command.type, command.match)) return [];
      const { success, output } = v.safeParse(MatchSchema, command.match);
      // One that reads a variable may turn out to be for any.
      return { ...(success && output), message: {} };
    });
  return {
    changed: matchesOf(
      (type, match) =>
        type === 'send' || type === 'cut' || (type === 'arm' && isJsonObject(match) && 'message' in match),
    ),
    awaited: matchesOf((type) => type === 'waitForMessage'),
  };
}
