import { computed, signal } from '@preact/signals';
import type { JSX } from 'preact';
import { plural } from '../../src/base/words.ts';
import { API_TYPES } from '../../src/rules/http.ts';
import type { Moment } from '../../src/session/timeline.ts';
import { shortUrl } from '../../src/ui/format.ts';
import { status } from '../../src/ui/store.ts';
import { requests as listed } from '../requests/request-store.ts';
import { hasFailed, statusText } from '../requests/row-status.ts';
import { hasWords, SearchBox } from '../shell/SearchBox.tsx';
import { Timeline } from '../shell/Timeline.tsx';
import { signals } from './app-store.ts';

const filter = signal('');

const moments = computed(() => {
  const requests = [...listed.value.all()].filter(
    ({ type }) => type === 'document' || API_TYPES.includes(type),
  );
  return [
    ...signals.value.rows.map(
      ({ id, at, text, payload = '' }): Moment => ({
        key: `signal ${id}`,
        at,
        kind: 'signal',
        text: `${text} ${payload}`,
      }),
    ),
    ...requests.map((row): Moment => {
      const text = `${row.method} ${shortUrl(row.url, status.value?.site)} ${statusText(row)}`;
      return { key: `request ${row.id}`, at: row.startedAt, kind: 'request', text, failed: hasFailed(row) };
    }),
  ].sort((one, other) => one.at - other.at);
});

export function SignalTimeline(): JSX.Element {
  const { dropped } = signals.value;
  const shown = moments.value.filter(({ kind, text }) => hasWords(`${kind} ${text}`, filter.value));
  return (
    <section class="pane" aria-label="Signals">
      <header class="toolbar">
        <h2 class="grow clip">
          Signals {dropped > 0 && <span class="muted">({plural(dropped, 'older one')} dropped)</span>}
        </h2>
        <SearchBox label="Filter signals" text={filter} />
      </header>
      <Timeline
        label="Signals and requests"
        moments={shown}
        empty="Signals appear here in time order, with the page’s API calls."
      />
    </section>
  );
}
