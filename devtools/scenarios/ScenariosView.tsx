import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import type { ScenarioKey } from '../../src/extension/messages.ts';
import { groupOf, type Scenario } from '../../src/scenario/scenario.ts';
import { IconButton } from '../../src/ui/Icon.tsx';
import { ask, status, tell } from '../../src/ui/store.ts';
import { attempt } from '../../src/ui/toasts.ts';
import { hasWords, SearchBox } from '../shell/SearchBox.tsx';
import { useAnswer } from '../shell/use-answer.ts';
import { app } from './app-store.ts';
import { ComponentList } from './ComponentList.tsx';
import { ScenarioCard } from './ScenarioCard.tsx';
import { SignalTimeline } from './SignalTimeline.tsx';
import { exportStoryboard } from './scenario-actions.ts';
import './scenarios.css';

interface Listed {
  scenario: Scenario;
  source: ScenarioKey['source'];
}

const search = signal('');

export function ScenariosView(): JSX.Element {
  const { site, run } = status.value ?? {};
  const { value: list, error } = useAnswer(
    () => ask('listScenarios', {}),
    [site, app.value.edition, run?.busy],
  );
  const all = [
    ...(list?.app ?? []).map((scenario): Listed => ({ scenario, source: 'app' })),
    ...(list?.saved ?? []).map((scenario): Listed => ({ scenario, source: 'saved' })),
  ];
  const found = all.filter(({ scenario }) => hasWords(searchableText(scenario), search.value));
  const titleOf = ({ scenario, source }: Listed): string =>
    source === 'saved' ? 'Yours' : groupOf(scenario.name) || 'This app';
  return (
    <div class="split">
      <section class="pane" aria-label="Scenarios">
        <header class="toolbar">
          <SearchBox label="Search scenarios" text={search} />
          <span class="grow" />
          <IconButton
            icon="export"
            label="Storyboard"
            title="Play the listed scenarios and export a picture of every step"
            captioned
            disabled={found.length === 0}
            onClick={() =>
              attempt(() =>
                exportStoryboard(found.map(({ scenario, source }) => ({ source, name: scenario.name }))),
              )
            }
          />
          {site && list && list.app.length > 0 && (
            <a href={`${site}/?meta=true`} target="_blank" rel="noreferrer">
              Overview
            </a>
          )}
        </header>
        <div class="scroll">
          {[error, app.value.refusal, ...(list?.problems ?? [])].map(
            (problem) =>
              problem && (
                <p key={problem} class="notice warning">
                  {problem}
                </p>
              ),
          )}
          {list && found.length === 0 && (
            <p class="empty">{all.length > 0 ? 'No scenario fits the search.' : NO_SCENARIOS}</p>
          )}
          {[...new Set(found.map(titleOf))].map((title) => (
            <section key={title} class="group">
              <h2>{title}</h2>
              {found
                .filter((listed) => titleOf(listed) === title)
                .map((listed) => (
                  <ScenarioCard key={listed.scenario.name} {...listed} />
                ))}
            </section>
          ))}
          {list && list.allowedOrigins.length > 0 && (
            <p class="padded muted">
              This site’s scenarios may also touch {list.allowedOrigins.join(', ')}.{' '}
              <button type="button" class="link" onClick={() => tell('forgetConsent', {})}>
                Ask again
              </button>
            </p>
          )}
        </div>
      </section>
      <div class="pane side">
        <ComponentList />
        <SignalTimeline />
      </div>
    </div>
  );
}

const NO_SCENARIOS =
  'No scenarios yet. Import a scenario file, or publish your app’s own with startScenarios from faultline/app. If it does, reload the page.';

function searchableText({ name, description, steps }: Scenario): string {
  return [name, description, ...steps.flatMap((step) => [step.name, step.description])].join(' ');
}
