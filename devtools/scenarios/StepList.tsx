import type { JSX } from 'preact';
import type { RunView, ScenarioKey } from '../../src/extension/messages.ts';
import { type Scenario, stepLink } from '../../src/scenario/scenario.ts';
import { Icon, IconButton, type IconName } from '../../src/ui/Icon.tsx';
import { play, UNDONE_WORDS } from '../../src/ui/RunBar.tsx';
import { ask, currentSite, status } from '../../src/ui/store.ts';
import { attempt } from '../../src/ui/toasts.ts';
import { copyText } from '../shell/clipboard.ts';
import { saveCapture } from './scenario-actions.ts';

type Progress = 'ahead' | 'playing' | 'done' | 'here' | 'undone' | 'failed';

const ICONS: Record<Progress, IconName> = {
  ahead: 'dot',
  playing: 'reset',
  done: 'check',
  here: 'play',
  undone: 'dot',
  failed: 'warning',
};

export function StepList({
  scenario: { name, steps },
  scenarioKey: key,
}: {
  scenario: Scenario;
  scenarioKey: ScenarioKey;
}): JSX.Element {
  const current = status.value?.run;
  const run = current?.key.name === key.name && current.key.source === key.source ? current : undefined;
  return (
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
            {key.source === 'app' && (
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
            {run?.undoneBy && progress === 'undone' && <p class="caution">{UNDONE_WORDS[run.undoneBy]}</p>}
            {run && (progress === 'here' || progress === 'undone') && <InForce run={run} />}
            {run && progress === 'here' && <Warnings run={run} />}
          </li>
        );
      })}
    </ol>
  );
}

function Warnings({ run: { warnings } }: { run: RunView }): JSX.Element {
  return (
    <>
      {warnings.map((warning) => (
        <p key={warning} class="caution">
          {warning}
        </p>
      ))}
    </>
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
  if (run.busy || run.failure) return 'done';
  if (index === run.done - 1) return run.undoneBy ? 'undone' : 'here';
  return run.undoneBy ? 'ahead' : 'done';
}
