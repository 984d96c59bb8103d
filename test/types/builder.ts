import { component, ref, sabotage } from 'faultline/scenario';

declare module 'faultline/scenario' {
  interface Components {
    Item: {
      selector: { id: number };
      methods: { rename(title: string, options?: { silent: boolean }): Promise<void> };
      signals: { task: { state: 'pending' | 'done' } };
    };
    Quiet: { methods: { go(): void } };
  }
}

const item = component('Item', { id: 1 });
item.call('rename', 'Milk');
item.start('rename', ref('title'), { silent: ref('silent') });
item.signals('task', { state: 'done' });
sabotage('/a', { type: 'respond', status: ref('status') });

// @ts-expect-error: no such component
component('Itme');
// @ts-expect-error: an id is a number
component('Item', { id: 'one' });
// @ts-expect-error: it has no selector
component('Quiet', { id: 1 });
// @ts-expect-error: no such method
item.call('delete');
// @ts-expect-error: a title is text
item.call('rename', 7);
// @ts-expect-error: the title is missing
item.call('rename');
// @ts-expect-error: no such signal
item.signals('saved');
// @ts-expect-error: no such state
item.signals('task', { state: 'finished' });
// @ts-expect-error: it has no signals
component('Quiet').signals('task');
// @ts-expect-error: no such action
sabotage('/a', { type: 'explode' });
