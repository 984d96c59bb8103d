import type { CommandData, Step } from '../scenario/scenario.ts';
import type { DerivedWait } from './derive-waits.ts';

/** A check that can be added after one of a step's waits. */
export type Offer = NonNullable<DerivedWait['check']> & { step: number; command: number };

/** The steps with an `expect` after each chosen wait. */
export function withExpectations(steps: Step[], chosen: Offer[]): Step[] {
  return steps.map((step, stepIndex) => ({
    ...step,
    do: step.do.flatMap((command, index): CommandData[] => {
      const number = chosen.findIndex((offer) => offer.step === stepIndex && offer.command === index);
      const offer = chosen[number];
      if (!offer) return [command];
      const as = `${command.type === 'waitForSignal' ? 'signal' : 'response'}${number + 1}`;
      return [
        { ...command, as },
        { type: 'expect', value: { $ref: `${as}.${offer.field}` }, toEqual: offer.toEqual },
      ];
    }),
  }));
}
