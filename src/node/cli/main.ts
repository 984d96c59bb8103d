#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { messageOf } from '../../base/errors.ts';
import { addConvertCommand } from './convert-command.ts';
import { addOpenCommand } from './open-command.ts';
import { addRunCommand } from './run-command.ts';
import { addSweepCommand } from './sweep-command.ts';
import { EXIT, plainText } from './terminal.ts';

const { version, description } = createRequire(import.meta.url)('faultline/package.json');

const program = new Command('faultline').description(description).version(version).exitOverride();
for (const add of [addOpenCommand, addRunCommand, addConvertCommand, addSweepCommand]) add(program);

// As when the output is piped to `head`.
process.stdout.on('error', () => undefined);

try {
  await program.parseAsync();
} catch (error) {
  // Commander has said what it had to.
  if (!(error instanceof CommanderError)) console.error(`faultline: ${plainText(messageOf(error))}`);
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.passed : EXIT.badInput;
}
