import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { LIMITS } from '../../src/base/limits.ts';
import type { ScenarioKey, SweepView } from '../../src/extension/messages.ts';
import { timeLeft } from '../../src/sweep/plan/estimate.ts';
import { ask, status, tell } from '../../src/ui/store.ts';
import { app } from '../scenarios/app-store.ts';
import { useAnswer } from '../shell/use-answer.ts';
import { CountField } from './CountField.tsx';
import { CrawledPages } from './CrawledPages.tsx';
import { SweepChoices } from './SweepChoices.tsx';
import { SweepResults } from './SweepResults.tsx';
import './sweep.css';
import { sweep } from './sweep-store.ts';

const THIS_PAGE: ScenarioKey = { source: 'page', name: 'Reload this page' };

export function SweepPage(): JSX.Element {
  const view = sweep.value;
  const busy = view?.phase === 'discovering' || view?.phase === 'sweeping';
  return (
    <>
      {view && busy ? <Progress {...view} /> : <Start />}
      <div class="scroll sweep">
        {view?.error && (
          <p class="notice warning" role="alert">
            {view.error}
          </p>
        )}
        {view?.notices.map((notice) => (
          <p key={notice} class="notice warning" role="alert">
            {notice}
          </p>
        ))}
        {!view && (
          <p class="empty">
            A sweep tries every fault on every endpoint, and shows where the app crashes, goes blank, stays
            stuck, fails without a word, loses a race or submits twice. To crawl is to follow its links too.
            Finding the endpoints plays the scenario once against your server, signed in as this tab is, with
            all its writes.
          </p>
        )}
        {view && view.pages.length > 0 && (
          <CrawledPages pages={view.pages} isCrawling={view.phase === 'discovering'} />
        )}
        {view && view.phase !== 'discovering' && (view.endpoints.length > 0 || !view.error) && (
          <SweepChoices key={view.endpoints.length + view.name} endpoints={view.endpoints} busy={busy} />
        )}
        <SweepResults />
      </div>
    </>
  );
}

function Start(): JSX.Element {
  const { value: list } = useAnswer(() => ask('listScenarios', {}), [status.value?.site, app.value.edition]);
  const keys = [
    THIS_PAGE,
    ...(['app', 'saved'] as const).flatMap((source) =>
      (list?.[source] ?? []).map(({ name }) => ({ source, name })),
    ),
  ];
  const [name, choose] = useState(sweep.value?.name);
  const [ignored, setIgnored] = useState(sweep.value?.ignored.join(', ') ?? '');
  const [crawl, setCrawl] = useState(sweep.value?.crawl ?? 1);
  const key = keys.find((each) => each.name === name) ?? THIS_PAGE;
  return (
    <div class="toolbar sweep-start">
      <select
        aria-label="What to sweep"
        value={key.name}
        onChange={({ currentTarget }) => choose(currentTarget.value)}
      >
        {keys.map((each) => (
          <option key={each.source + each.name}>{each.name}</option>
        ))}
      </select>
      <input
        class="ignore"
        aria-label="Ignore"
        placeholder="Ignore, as in .ad, #clock"
        title="CSS selectors of the parts of the page that the sweep should not look at"
        spellcheck={false}
        value={ignored}
        onInput={({ currentTarget }) => setIgnored(currentTarget.value)}
      />
      <CountField
        label="Crawl"
        title="How many pages to visit, with this one. It only opens the app’s own links, and skips those that sign out or delete"
        most={LIMITS.crawledPages}
        value={crawl}
        onChange={setCrawl}
      />
      <button
        type="button"
        title="Plays it once against your server"
        disabled={!status.value?.site}
        onClick={() => tell('findEndpoints', { key, crawl, ignored: ignored.trim() ? [ignored.trim()] : [] })}
      >
        Find endpoints
      </button>
    </div>
  );
}

function Progress({ phase, done, total, startedAt, pages }: SweepView): JSX.Element {
  return (
    <div class="toolbar sweeping">
      <progress aria-label="Sweep" max={total || undefined} value={phase === 'sweeping' ? done : undefined} />
      <span class="grow clip">
        {phase === 'sweeping'
          ? [`${done} of ${total} runs`, timeLeft(startedAt, done, total)].filter(Boolean).join(', ')
          : pages.length > 0
            ? 'Following links…'
            : 'Making the clean run…'}
      </span>
      <button type="button" onClick={() => tell('cancelSweep', {})}>
        Cancel
      </button>
    </div>
  );
}
