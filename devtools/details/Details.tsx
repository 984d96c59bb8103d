import { type Signal, signal } from '@preact/signals';
import type { JSX } from 'preact';
import type { RequestDetails } from '../../src/network/log/request-details.ts';
import type { RequestRow } from '../../src/network/log/request-record.ts';
import { IconButton } from '../../src/ui/Icon.tsx';
import { Name } from '../../src/ui/Name.tsx';
import { ask } from '../../src/ui/store.ts';
import { FaultToggles } from '../faults/FaultToggles.tsx';
import { faultMenu } from '../faults/fault-menu.tsx';
import type { FaultTarget } from '../faults/fault-target.ts';
import { rowById } from '../requests/request-store.ts';
import { liveStatus, statusClass } from '../requests/row-status.ts';
import { openMenu } from '../shell/Menu.tsx';
import { Tabs } from '../shell/Tabs.tsx';
import { useAnswer } from '../shell/use-answer.ts';
import { InitiatorPage } from './InitiatorPage.tsx';
import './details.css';
import { HeadersPage, PayloadPage, ResponsePage } from './message-pages.tsx';
import { ProofPage } from './ProofPage.tsx';
import { TimingPage } from './TimingPage.tsx';

const PAGES = {
  Headers: HeadersPage,
  Payload: PayloadPage,
  Response: ResponsePage,
  Faults: ProofPage,
  Timing: TimingPage,
  Initiator: InitiatorPage,
} satisfies Record<string, (details: RequestDetails) => JSX.Element>;

type PageName = keyof typeof PAGES;

/** Stays as other rows are selected, for comparing them. */
const shownPage = signal<PageName>('Headers');

interface DetailsProps {
  row: RequestRow;
  /** What the buttons act on: the request's own endpoint, or the selected one, whose last call it is. */
  readTarget(): FaultTarget;
  selectedId: Signal<number | undefined>;
}

export function Details({ row, readTarget, selectedId }: DetailsProps): JSX.Element {
  const { value: details, error } = useAnswer(
    () => ask('details', { id: row.id }),
    [row, rowById(row.preflightId)],
  );
  const Page = PAGES[shownPage.value];
  const close = (): void => {
    selectedId.value = undefined;
  };
  return (
    <section class="details" aria-label="Request details">
      <header class="toolbar subject">
        <IconButton icon="close" label="Close details" onClick={close} />
        <h2>{row.method}</h2>
        <Name url={row.url} operations={row.operations?.names} />
        <span class={statusClass(row)}>{liveStatus(row)}</span>
        <FaultToggles readTarget={readTarget} />
        <IconButton
          icon="more"
          label="Request actions"
          onClick={(event) => openMenu(event, () => faultMenu(readTarget()))}
        />
      </header>
      <header class="toolbar">
        <Tabs
          label="Details"
          names={Object.keys(PAGES) as PageName[]}
          selected={shownPage.value}
          onSelect={(name) => {
            shownPage.value = name;
          }}
        />
      </header>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls has to take the keyboard */}
      <div class="page" role="tabpanel" aria-label={shownPage.value} tabIndex={0}>
        {error && <p class="empty">{error}</p>}
        {details?.row.id === row.id && <Page key={row.id} {...details} />}
      </div>
    </section>
  );
}
