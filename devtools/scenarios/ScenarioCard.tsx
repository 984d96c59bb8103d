import type { JSX } from 'preact';
import type { ScenarioKey } from '../../src/extension/messages.ts';
import { groupOf, type Scenario } from '../../src/scenario/scenario.ts';
import { IconButton } from '../../src/ui/Icon.tsx';
import { type MenuGroup, openMenu } from '../shell/Menu.tsx';
import { openForm } from '../shell/open-form.ts';
import { StepList } from './StepList.tsx';
import { deleteScenario, exportStoryboard } from './scenario-actions.ts';

export function ScenarioCard({
  scenario,
  source,
}: {
  scenario: Scenario;
  source: ScenarioKey['source'];
}): JSX.Element {
  const { name, description } = scenario;
  const key = { source, name };
  const group = source === 'app' ? groupOf(name) : '';
  const menu = (): MenuGroup[] => [
    {
      items: [
        {
          label: 'Export',
          run: () => openForm(({ ExportForm }) => <ExportForm name={name} source={{ scenario }} />),
        },
        { label: 'Export storyboard', run: () => exportStoryboard([key]) },
        { label: 'Delete', disabled: source === 'app', run: () => deleteScenario(scenario) },
      ],
    },
  ];
  return (
    <article class="scenario" aria-label={name}>
      <header>
        <h3>{group ? name.slice(group.length + 1) : name}</h3>
        <span class="muted grow">{description}</span>
        <IconButton icon="more" label="Scenario actions" onClick={(event) => openMenu(event, menu)} />
      </header>
      <StepList scenario={scenario} scenarioKey={key} />
    </article>
  );
}
