#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { logFailure } from '../../base/debug-log.ts';
import { InputError, messageOf } from '../../base/errors.ts';
import { withCertificateAdvice } from '../certificates.ts';
import { printDebugLog } from '../debug-output.ts';
import { plainText } from '../plain-text.ts';
import { addConvertCommand } from './convert-command.ts';
import { addOpenCommand } from './open-command.ts';
import { addRunCommand } from './run-command.ts';
import { addSweepCommand } from './sweep-command.ts';
import { EXIT } from './terminal.ts';

const { version, description } = createRequire(import.meta.url)('faultline/package.json');

const program = new Command('faultline').description(description).version(version).exitOverride();
for (const add of [addOpenCommand, addRunCommand, addConvertCommand, addSweepCommand]) add(program);

printDebugLog();
// The pipe breaks when the output goes to `head`.
process.stdout.on('error', logFailure('write to standard output', /EPIPE/));

try {
  await program.parseAsync();
} catch (error) {
  // Commander has said what it had to.
  if (!(error instanceof CommanderError))
    console.error(`faultline: ${plainText(withCertificateAdvice(messageOf(error)))}`);
  process.exitCode = exitCodeOf(error);
}

function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.passed : EXIT.badInput;
  return error instanceof InputError ? EXIT.badInput : EXIT.failed;
}
