import { plural } from '../../base/words.ts';
import { describeCommand } from '../../session/group-steps.ts';
import type { CleanRun, SeenCall } from '../observe/observations.ts';
import { labelOf } from '../plan/calls.ts';
import type { TimelineEvent } from './results.ts';

interface TimedEvent extends TimelineEvent {
  at: number;
}

/** The calls with the actions that sent them, in their order. */
export function timelineOf(
  { actions }: Pick<CleanRun, 'actions'>,
  calls: readonly SeenCall[],
  marks: { request?: SeenCall; response?: SeenCall } = {},
): TimelineEvent[] {
  const labels = calls.map(({ request }) => labelOf(request));
  const events = calls.flatMap((call, index): TimedEvent[] => {
    const isAmbiguous = labels.filter((label) => label === labels[index]).length > 1;
    const label = isAmbiguous
      ? `${labels[index]} (${calls.filter(({ sentAt }) => sentAt <= call.sentAt).length})`
      : labels[index];
    return [
      {
        kind: 'request',
        text: `${label} is sent`,
        at: call.sentAt,
        ...(call === marks.request && { isMarked: true }),
      },
      ...(call.answer
        ? [
            {
              kind: 'response',
              text: `${label} is answered`,
              at: call.answer.at,
              ...(call === marks.response && { isMarked: true }),
            } as const,
          ]
        : []),
    ];
  });
  const causes = [...new Set(calls.flatMap(({ sentAfter }) => actions[sentAfter - 1] ?? []))].map(
    ({ command, at }): TimedEvent => ({
      kind: 'action',
      // Whichever half of a key press sends it, a person has pressed the key.
      text: describeCommand(command.type === 'keyDown' ? { ...command, type: 'keyUp' } : command),
      at,
    }),
  );
  return [...causes, ...events].sort((one, other) => one.at - other.at).map(({ at: _, ...event }) => event);
}

/** `ending` is what follows its messages. */
export function timelineOfConnection(
  run: Pick<CleanRun, 'actions'>,
  call: SeenCall,
  ending: TimelineEvent[],
): TimelineEvent[] {
  const messages: TimelineEvent = {
    kind: 'response',
    text: `The page gets ${plural(call.messages.length, 'message')}`,
  };
  return [...timelineOf(run, [{ ...call, answer: undefined }]), messages, ...ending];
}
