import type { JSX } from 'preact';
import type { RunView, ScenarioKey } from '../../src/extension/messages.ts';
import { groupOf, type Scenario, stepLink } from '../../src/scenario/scenario.ts';
import { Icon, IconButton, type IconName } from '../../src/ui/Icon.tsx';
import { play } from '../../src/ui/RunBar.tsx';
import { ask, currentSite, status } from '../../src/ui/store.ts';
import { attempt } from '../../src/ui/toasts.ts';
import { copyText } from '../shell/clipboard.ts';
import { openMenu } from '../shell/Menu.tsx';
import { saveCapture, scenarioMenu } from './scenario-actions.ts';

type Progress = 'ahead' | 'playing' | 'done' | 'here' | 'failed';

const ICONS: Record<Progress, IconName> = {
  ahead: 'dot',
  playing: 'reset',
  done: 'check',
  here: 'play',
  failed: 'warning',
};

export function ScenarioCard({
  scenario,
  source,
}: {
  scenario: Scenario;
  source: ScenarioKey['source'];
}): JSX.Element {
  const { name, description, steps } = scenario;
  const key = { source, name };
  const current = status.value?.run;
  const run = current?.key.name === name && current.key.source === source ? current : undefined;
  const group = source === 'app' ? groupOf(name) : '';
  return (
    <article class="scenario" aria-label={name}>
      <header>
        <h3>{group ? name.slice(group.length + 1) : name}</h3>
        <span class="muted grow">{description}</span>
        <IconButton
          icon="more"
          label="Scenario actions"
          onClick={(event) => openMenu(event, () => scenarioMenu(scenario, key))}
        />
      </header>
      <ol>
        {steps.map((step, index) => {
          const progress = progressOf(index, run);
          return (
            <li key={step.name} class={progress}>
              <div class="step">
                <Icon name={ICONS[progress]} />
                <button
                  type="button"
                  aria-description={progress}
                  aria-current={progress === 'here' ? 'step' : undefined}
                  onClick={() => play(() => ask('jump', { key, step: step.name }))}
                >
                  {step.name}
                </button>
                <span class="muted clip">{step.description}</span>
              </div>
              {source === 'app' && (
                <IconButton
                  icon="link"
                  label="Copy link"
                  title="Copy a link that opens this step with nothing installed"
                  onClick={() => attempt(() => copyText(stepLink(currentSite(), name, step.name)))}
                />
              )}
              {progress === 'failed' && (
                <p class="failure" role="alert">
                  {run?.failure?.reason}
                </p>
              )}
              {run && progress === 'here' && <InForce run={run} />}
            </li>
          );
        })}
      </ol>
    </article>
  );
}

function InForce({ run: { faults, captures } }: { run: RunView }): JSX.Element | null {
  if (faults.length + captures.length === 0) return null;
  return (
    <p class="in-force">
      {faults.map((fault) => (
        <span key={fault} class="tag">
          {fault}
        </span>
      ))}
      {captures.map((capture, index) => (
        <button
          key={capture}
          type="button"
          class="link"
          onClick={() => attempt(() => saveCapture(capture, index))}
        >
          Save {capture.format} “{capture.name}”
        </button>
      ))}
    </p>
  );
}

function progressOf(index: number, run: RunView | undefined): Progress {
  if (!run || index > run.done) return 'ahead';
  if (index === run.done) return run.busy ? 'playing' : run.failure ? 'failed' : 'ahead';
  return index === run.done - 1 && !run.busy && !run.failure ? 'here' : 'done';
}
