import type { RunView, ScenarioKey } from '../../src/extension/messages.ts';
import { fromBase64 } from '../../src/rules/bytes.ts';
import type { Component } from '../../src/scenario/bridge/app-messages.ts';
import { CAPTURE_EXTENSIONS } from '../../src/scenario/driver.ts';
import type { Scenario } from '../../src/scenario/scenario.ts';
import { ask } from '../../src/ui/store.ts';
import { attempt, showToast } from '../../src/ui/toasts.ts';
import { download, downloadJson } from '../shell/download.ts';
import type { MenuGroup } from '../shell/Menu.tsx';
import { showView } from '../shell/views.ts';

export async function importScenario(scenario: Scenario, source: string): Promise<void> {
  const name = await ask('saveScenario', { scenario });
  showView('Scenarios');
  showToast({ text: `Imported "${name}" from ${source}. It runs when you click one of its steps.` });
}

export function scenarioMenu(scenario: Scenario, { source, name }: ScenarioKey): MenuGroup[] {
  const remove = async (): Promise<void> => {
    await ask('deleteScenario', { name });
    showToast({
      text: `Deleted "${name}"`,
      actions: [{ label: 'Undo', run: () => ask('saveScenario', { scenario }) }],
    });
  };
  return [
    {
      items: [
        { label: 'Export scenario', run: () => downloadJson(`${name}.scenario.json`, scenario) },
        { label: 'Export storyboard', run: () => exportStoryboard([{ source, name }]) },
        { label: 'Delete', disabled: source === 'app', run: remove },
      ],
    },
  ];
}

/** Not awaited: a method whose request is held returns only when that is released. */
export function callMethod({ id, name }: Component, method: string, args: unknown[]): void {
  void attempt(async () => {
    const { result } = await ask('callMethod', { id, method, args });
    showToast({
      text: `${name}.${method}() returned`,
      details: result === undefined ? [] : [JSON.stringify(result).slice(0, 2000)],
    });
  });
}

export async function saveCapture(
  { name, format }: RunView['captures'][number],
  index: number,
): Promise<void> {
  download(`${name}.${CAPTURE_EXTENSIONS[format]}`, new Blob([fromBase64(await ask('capture', { index }))]));
}

/** Plays each scenario once in the tab, and downloads the gallery with its pictures. */
export async function exportStoryboard(keys: ScenarioKey[]): Promise<void> {
  const [{ storyboardFiles }, { zipSync }] = await Promise.all([
    import('../../src/reports/storyboard.ts'),
    import('fflate'),
  ]);
  const stories = [];
  for (const key of keys) stories.push(await ask('storyboard', { key }));
  // PNG files are compressed already.
  download('storyboard.zip', new Blob([zipSync(storyboardFiles(stories), { level: 0 }).slice()]));
}
