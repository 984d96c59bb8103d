import { messageOf } from '../../base/errors.ts';
import { containsSubset } from '../../base/json.ts';
import { until } from '../../base/until.ts';
import type { Component } from '../bridge/app-messages.ts';
import { brief } from '../expectations.ts';
import { describeSignal, type JournalEvent } from '../journal.ts';
import type { CommandRunners } from './context.ts';

export const componentCommands: CommandRunners<'call' | 'waitForSignal'> = {
  async call(
    { component, where = {}, method, args = [], await: awaits = true },
    { driver: { app }, signal, awaiting },
  ) {
    const find = (): Component | undefined =>
      [...app.components.values()].find(
        (each) => each.name === component && containsSubset(each.where, where),
      );
    // A component that unmounts as the call arrives never ran it, so its successor gets the call.
    for (;;) {
      awaiting(`the component ${describeComponent({ name: component, where })}`, () =>
        [...new Set([...app.components.values()].map(describeComponent))].slice(0, 10),
      );
      const { id, methods } = await until(find, app.changed, signal);
      if (!methods.includes(method))
        throw new Error(`${component} has no method "${method}"; it lists: ${methods.join(', ') || 'none'}`);
      awaiting(
        `${component}.${method}() to return (if it waits for a held request, give the call "await": false)`,
      );
      const { accepted, result } = app.ask({ kind: 'call', id, method, args });
      if (!(await accepted)) continue;
      return awaits
        ? result.catch((error: unknown) =>
            Promise.reject(new Error(`${component}.${method}() threw: ${messageOf(error)}`)),
          )
        : undefined;
    }
  },

  async waitForSignal({ component, where = {}, name, selector = {} }, { journal, signal, awaiting }) {
    awaiting(`the signal ${describeSignal({ component, where, name, selector })}`, () =>
      journal.recent(['signal']),
    );
    const fits = (event: JournalEvent): event is Extract<JournalEvent, { kind: 'signal' }> =>
      event.kind === 'signal' &&
      containsSubset(event, { name, where, selector, ...(component && { component }) });
    const { kind: _, ...found } = await until(() => journal.take(fits), journal.added, signal);
    return found;
  },
};

function describeComponent({ name, where }: Pick<Component, 'name' | 'where'>): string {
  return Object.keys(where).length > 0 ? `${name} ${brief(where)}` : name;
}
