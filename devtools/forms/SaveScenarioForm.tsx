import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf } from '../../src/base/errors.ts';
import type { Scenario } from '../../src/scenario/scenario.ts';
import { type Offer, withExpectations } from '../../src/session/expectations.ts';
import { IconButton } from '../../src/ui/Icon.tsx';
import { runJob } from '../../src/ui/run-job.ts';
import { ask } from '../../src/ui/store.ts';
import { Dialog } from '../shell/Dialog.tsx';
import { closeDialog } from '../shell/dialogs.ts';
import { showView } from '../shell/views.ts';

/** A recorded step, by its place in the recording. */
interface Line {
  index: number;
  name: string;
  deleted?: boolean;
}

export async function saveScenarioForm(sessionId: string): Promise<JSX.Element> {
  return <SaveScenarioForm {...(await runJob('draftScenario', [sessionId]))} />;
}

function SaveScenarioForm({ scenario, offers }: { scenario: Scenario; offers: Offer[] }): JSX.Element {
  const [name, setName] = useState(scenario.name);
  const [lines, setLines] = useState<Line[]>(
    scenario.steps.map((step, index) => ({ index, name: step.name })),
  );
  const [chosen, setChosen] = useState<Offer[]>([]);
  const [refusal, setRefusal] = useState('');
  const change = (line: Line, changes: Partial<Line>): void =>
    setLines(lines.map((each) => (each === line ? { ...line, ...changes } : each)));
  const move = (line: Line, to: number): void =>
    setLines(lines.filter((each) => each !== line).toSpliced(to, 0, line));

  const save = async (): Promise<void> => {
    const all = withExpectations(scenario.steps, chosen);
    const steps = lines
      .filter(({ deleted }) => !deleted)
      .map((line) => ({ ...all[line.index], name: line.name.trim() }));
    try {
      await ask('saveScenario', { scenario: { ...scenario, name: name.trim(), steps } });
      closeDialog();
      showView('Scenarios');
    } catch (error) {
      setRefusal(messageOf(error));
    }
  };
  return (
    <Dialog
      title="Save as scenario"
      submitLabel="Save"
      footer={
        <span class="failure" role="alert">
          {refusal}
        </span>
      }
      onSubmit={save}
    >
      <label class="field">
        Name
        <input value={name} onInput={({ currentTarget }) => setName(currentTarget.value)} />
      </label>
      <ol class="step-lines">
        {lines.map((line, position) => (
          <li key={line.index} class={line.deleted ? 'deleted' : undefined}>
            <div class="pair">
              <input
                aria-label="Step name"
                disabled={line.deleted}
                value={line.name}
                onInput={({ currentTarget }) => change(line, { name: currentTarget.value })}
              />
              <IconButton
                icon="up"
                label="Move up"
                disabled={position === 0}
                onClick={() => move(line, position - 1)}
              />
              <IconButton
                icon="down"
                label="Move down"
                disabled={position === lines.length - 1}
                onClick={() => move(line, position + 1)}
              />
              <IconButton
                icon="clear"
                label="Delete step"
                pressed={line.deleted ?? false}
                onClick={() => change(line, { deleted: !line.deleted })}
              />
            </div>
            <p class="muted">{scenario.steps[line.index]?.description}</p>
            {offers
              .filter(({ step }) => step === line.index && !line.deleted)
              .map((offer) => (
                <label key={offer.command} class="check">
                  <input
                    type="checkbox"
                    checked={chosen.includes(offer)}
                    onChange={({ currentTarget }) =>
                      setChosen(
                        currentTarget.checked ? [...chosen, offer] : chosen.filter((each) => each !== offer),
                      )
                    }
                  />
                  Expect {offer.label}
                </label>
              ))}
          </li>
        ))}
      </ol>
    </Dialog>
  );
}
