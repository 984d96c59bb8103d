import { type Signal, signal } from '@preact/signals';
import type { JSX } from 'preact';
import type { RequestDetails } from '../../src/network/log/request-details.ts';
import type { RequestRow } from '../../src/network/log/request-record.ts';
import { IconButton } from '../../src/ui/Icon.tsx';
import { Name } from '../../src/ui/Name.tsx';
import { ask } from '../../src/ui/store.ts';
import { FaultToggles } from '../faults/FaultToggles.tsx';
import type { FaultTarget } from '../faults/fault-target.ts';
import { focusGrid } from '../grid/focus-grid.ts';
import { MessagesPage } from '../messages/MessagesPage.tsx';
import { rowById } from '../requests/request-store.ts';
import { liveStatus, statusClass } from '../requests/row-status.ts';
import { type MenuGroup, openMenu } from '../shell/Menu.tsx';
import { Tabs } from '../shell/Tabs.tsx';
import { useAnswer } from '../shell/use-answer.ts';
import { CallPage } from './CallPage.tsx';
import { InitiatorPage } from './InitiatorPage.tsx';
import './details.css';
import { HeadersPage, PayloadPage, ResponsePage } from './http-pages.tsx';
import { ProofPage } from './ProofPage.tsx';
import { TimingPage } from './TimingPage.tsx';

const PAGES = {
  Headers: HeadersPage,
  Payload: PayloadPage,
  Response: ResponsePage,
  Faults: ProofPage,
  Timing: TimingPage,
  Initiator: InitiatorPage,
  Call: CallPage,
} satisfies Record<string, (details: RequestDetails) => JSX.Element>;

type PageName = keyof typeof PAGES | 'Messages';

const FOR_REQUESTS: PageName[] = ['Headers', 'Payload', 'Response', 'Faults', 'Timing', 'Initiator'];
const NAMES = {
  request: FOR_REQUESTS,
  connection: ['Messages', ...FOR_REQUESTS],
  call: ['Call', 'Faults'],
} satisfies Record<string, PageName[]>;

/** Each stays as other rows of its kind are selected, for comparing them. */
const shownPages = {
  request: signal<PageName>('Headers'),
  connection: signal<PageName>('Messages'),
  call: signal<PageName>('Call'),
};

interface DetailsProps {
  /** The selected request or endpoint, which the buttons act on. */
  subject: { method: string; url: string; operations?: string[] };
  readTarget(): FaultTarget;
  menu(): MenuGroup[];
  selectedId: Signal<number | undefined>;
}

export function Details({ subject, readTarget, menu, selectedId }: DetailsProps): JSX.Element {
  const { call } = readTarget();
  const row = rowById(call?.id);
  const close = (): void => {
    selectedId.value = undefined;
    focusGrid();
  };
  const closeOnEscape = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape') return;
    // DevTools would take it to open its drawer.
    event.stopPropagation();
    close();
  };
  return (
    <section class="details" aria-label="Request details" onKeyDown={closeOnEscape}>
      <header class="toolbar subject">
        <IconButton icon="close" label="Close details" onClick={close} />
        <h2>{subject.method}</h2>
        <Name url={subject.url} operations={subject.operations} />
        {call && <span class={statusClass(call)}>{liveStatus(call)}</span>}
        <FaultToggles readTarget={readTarget} />
        <IconButton icon="more" label="Request actions" onClick={(event) => openMenu(event, menu)} />
      </header>
      {row ? (
        <Pages row={row} readTarget={readTarget} />
      ) : (
        <p class="empty">No call of this is in the list. The next one shows here.</p>
      )}
    </section>
  );
}

function Pages({ row, readTarget }: { row: RequestRow; readTarget(): FaultTarget }): JSX.Element {
  const { value: details, error } = useAnswer(
    () => ask('details', { id: row.id }),
    [row, rowById(row.preflightId)],
  );
  const kind = row.type === 'call' ? 'call' : row.messages === undefined ? 'request' : 'connection';
  const shownPage = shownPages[kind];
  const Page = shownPage.value === 'Messages' ? undefined : PAGES[shownPage.value];
  return (
    <>
      <header class="toolbar">
        <Tabs
          label="Details"
          names={NAMES[kind]}
          selected={shownPage.value}
          onSelect={(name) => {
            shownPage.value = name;
          }}
        />
      </header>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls has to take the keyboard */}
      <div class="page" role="tabpanel" aria-label={shownPage.value} tabIndex={0}>
        {error && <p class="empty">{error}</p>}
        {details?.row.id === row.id &&
          (Page ? (
            <Page key={row.id} {...details} />
          ) : (
            <MessagesPage key={row.id} {...details} {...{ row, readTarget }} />
          ))}
      </div>
    </>
  );
}
