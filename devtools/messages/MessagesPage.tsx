import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { LIMITS } from '../../src/base/limits.ts';
import type { RequestRow } from '../../src/network/log/request-record.ts';
import type { MessageRow } from '../../src/network/messages/message-rows.ts';
import { endConnection } from '../../src/ui/end-connection.ts';
import { IconButton } from '../../src/ui/Icon.tsx';
import { attempt } from '../../src/ui/toasts.ts';
import { useNow } from '../../src/ui/use-now.ts';
import { type FaultTarget, isUnknown } from '../faults/fault-target.ts';
import type { Layout } from '../grid/columns.ts';
import { Grid } from '../grid/Grid.tsx';
import { Summary } from '../requests/Summary.tsx';
import type { MenuItem } from '../shell/Menu.tsx';
import { openForm } from '../shell/open-form.ts';
import { remembered } from '../shell/remembered.ts';
import { SearchBox } from '../shell/SearchBox.tsx';
import { MessageView } from './MessageView.tsx';
import { type Fate, fateOf, messageColumns } from './message-columns.tsx';
import { faultOnesLike } from './message-faults.ts';
import './messages.css';
import { useMessages } from './use-messages.ts';

const layout = remembered<Layout>('messageLayout', {});

const FATE_CLASSES: Record<Fate, string> = { Held: 'waiting', Waiting: 'waiting', 'Not delivered': 'lost' };

interface MessagesPageProps {
  row: RequestRow;
  /** Its first messages came before anybody looked. */
  wasOpenEarlier: boolean;
  note?: string;
  readTarget(): FaultTarget;
}

export function MessagesPage({ row, wasOpenEarlier, note, readTarget }: MessagesPageProps): JSX.Element {
  const search = useSignal('');
  const selectedId = useSignal<number | undefined>(undefined);
  const list = useMessages(row, search.value);
  const isOpen = row.endedAt === undefined && !isUnknown(row);
  useNow(1000, isOpen);
  const fate = (message: MessageRow): Fate | undefined => fateOf(message, list, Date.now());
  const selected = list.get(selectedId.value ?? -1);

  const like = (message: MessageRow, type: 'block' | 'hold'): Promise<void> =>
    faultOnesLike(readTarget(), row.id, message.id, type);
  const actionsOf = (message: MessageRow): MenuItem[] => [
    { label: 'Drop ones like it', disabled: isUnknown(row), run: () => like(message, 'block') },
    { label: 'Hold ones like it', disabled: isUnknown(row), run: () => like(message, 'hold') },
    {
      label: 'Edit and send again',
      disabled: !isOpen,
      run: () => openForm((forms) => forms.composeForm(row, message.id)),
    },
  ];
  const quickButtons = (message: MessageRow, tabIndex: number): JSX.Element[] =>
    actionsOf(message)
      .slice(0, 2)
      .map(({ label, disabled, run }, index) => (
        <IconButton
          key={label}
          icon={index === 0 ? 'block' : 'hold'}
          {...{ label, disabled, tabIndex }}
          onClick={() => attempt(run)}
        />
      ));

  return (
    <div class="messages">
      <div class="toolbar">
        <SearchBox label="Filter messages" text={search} />
        <button type="button" disabled={!isOpen} onClick={() => attempt(() => endConnection(row.id))}>
          Cut now
        </button>
        <button type="button" disabled={!isOpen} onClick={() => openForm((forms) => forms.composeForm(row))}>
          Compose
        </button>
      </div>
      {(note ?? row.warning) && <p class="caution padded">{note ?? row.warning}</p>}
      <Grid
        label="Messages"
        source={list}
        useColumns={() => messageColumns(list, fate)}
        layout={layout}
        selectedId={selectedId}
        follows
        isSortable={false}
        classOf={(message) => FATE_CLASSES[fate(message) as Fate] ?? ''}
        buttons={quickButtons}
        menu={(message) => [{ items: actionsOf(message) }]}
        onKey={() => false}
        empty={list.isLoaded && <p>{list.error ?? emptyWords(list.total > 0, wasOpenEarlier, isOpen)}</p>}
      />
      {selected && (
        <MessageView
          key={selected.id}
          connectionId={row.id}
          row={selected}
          fate={fate(selected)}
          actions={actionsOf(selected)}
        />
      )}
      <Summary
        noun="message"
        shown={list.visible.length}
        size={list.total}
        dropped={list.dropped}
        limit={LIMITS.listedMessages}
      >
        {wasOpenEarlier && list.total > 0 && ' · none from before the panel opened'}
      </Summary>
    </div>
  );
}

function emptyWords(isFiltered: boolean, wasOpenEarlier: boolean, isOpen: boolean): string {
  if (isFiltered) return 'No message matches the filter.';
  if (wasOpenEarlier)
    return 'It was opened before the panel was, and Chrome keeps no earlier messages. Reload the page to see them all.';
  return isOpen ? 'No message yet. Each shows here as it comes or goes.' : 'It ended without a message.';
}
