import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import type { RequestDetails } from '../../src/network/log/request-details.ts';
import type { RequestRow } from '../../src/network/log/request-record.ts';
import { IconButton } from '../../src/ui/Icon.tsx';
import { ask } from '../../src/ui/store.ts';
import { selectRow } from '../requests/request-store.ts';
import { rowMenu } from '../requests/row-menu.tsx';
import { openMenu } from '../shell/Menu.tsx';
import { Tabs } from '../shell/Tabs.tsx';
import { useAnswer } from '../shell/use-answer.ts';
import './details.css';
import { HeadersPage, InitiatorPage, PayloadPage, ResponsePage } from './message-pages.tsx';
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

export function Details({ row }: { row: RequestRow }): JSX.Element {
  const { value: details, error } = useAnswer(() => ask('details', { id: row.id }), [row]);
  const Page = PAGES[shownPage.value];
  return (
    <section class="details" aria-label="Request details">
      <header class="toolbar">
        <IconButton icon="close" label="Close details" onClick={() => selectRow(undefined)} />
        <Tabs
          label="Details"
          names={Object.keys(PAGES) as PageName[]}
          selected={shownPage.value}
          onSelect={(name) => {
            shownPage.value = name;
          }}
        />
        <IconButton
          icon="more"
          label="Request actions"
          onClick={(event) => openMenu(event, () => rowMenu(row))}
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
