import { fromBase64 } from '../../src/base/bytes.ts';
import { stringifyJson } from '../../src/base/json.ts';
import type { RunView, ScenarioKey } from '../../src/extension/messages.ts';
import type { Component } from '../../src/scenario/bridge/app-messages.ts';
import { CAPTURE_EXTENSIONS } from '../../src/scenario/driver.ts';
import type { Scenario } from '../../src/scenario/scenario.ts';
import { download } from '../../src/ui/download.ts';
import { ask } from '../../src/ui/store.ts';
import { attempt, showToast } from '../../src/ui/toasts.ts';
import { showView } from '../shell/views.ts';

export async function importScenario(scenario: Scenario, source: string, details?: string[]): Promise<void> {
  const name = await ask('saveScenario', { scenario });
  showView('Scenarios');
  showToast({ text: `Imported "${name}" from ${source}. It runs when you click one of its steps.`, details });
}

export async function deleteScenario(scenario: Scenario): Promise<void> {
  await ask('deleteScenario', { name: scenario.name });
  showToast({
    text: `Deleted "${scenario.name}"`,
    actions: [{ label: 'Undo', run: () => ask('saveScenario', { scenario }) }],
  });
}

/** Not awaited: a method whose request is held returns only when that is released. */
export function callMethod({ id, name }: Component, method: string, args: unknown[]): void {
  void attempt(async () => {
    const { result } = await ask('callMethod', { id, method, args });
    showToast({
      text: `${name}.${method}() returned`,
      details: result === undefined ? [] : [stringifyJson(result).slice(0, 2000)],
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
