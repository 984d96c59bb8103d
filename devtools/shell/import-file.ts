import { messageOf } from '../../src/rules/input-error.ts';
import { openFile } from '../../src/session/open-file.ts';
import { checkFileSize } from '../../src/session/read-json.ts';
import { importRules } from '../rules/rule-actions.ts';
import { importScenario } from '../scenarios/scenario-actions.ts';

export async function importFile(file: File): Promise<void> {
  try {
    checkFileSize(file.size);
    const opened = openFile(new Uint8Array(await file.arrayBuffer()));
    if (opened.kind === 'rules') await importRules(opened.rules, file.name);
    else await importScenario(opened.scenario, file.name);
  } catch (error) {
    throw new Error(`${file.name} was not imported. ${messageOf(error)}`);
  }
}
