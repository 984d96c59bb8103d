import { type Command, Option } from 'commander';
import { plural } from '../../base/words.ts';
import { type Converted, convert, EXPORT_FORMATS, type ExportFormat } from '../../session/convert.ts';
import { openPath, withFile } from '../files.ts';
import { httpUrl } from './options.ts';
import { Terminal } from './terminal.ts';

export const KEEP_SECRETS = new Option('--keep-secrets', 'do not redact passwords, cookies and tokens');

export function addConvertCommand(program: Command): void {
  program
    .command('convert')
    .description('print a session, HAR, Recorder flow, scenario or rules file in another format')
    .argument('<file>')
    .addOption(new Option('--to <format>').choices(EXPORT_FORMATS).makeOptionMandatory())
    .option('--base-url <url>', 'what a scenario’s relative URLs are relative to', httpUrl)
    .addOption(KEEP_SECRETS)
    .action(
      async (
        file: string,
        { to, ...options }: { to: ExportFormat; baseUrl?: string; keepSecrets?: boolean },
      ) => {
        const opened = await openPath(file);
        const converted = await withFile(file, async () => convert(opened, to, options));
        for (const piece of converted.pieces) process.stdout.write(piece);
        reportConversion(converted, new Terminal(true));
      },
    );
}

export function reportConversion({ redactions, omissions }: Converted, terminal: Terminal): void {
  const places = [...new Set(redactions.map(({ where }) => where))].slice(0, 8).join(', ');
  if (redactions.length > 0) terminal.line(`Redacted ${plural(redactions.length, 'secret')}, from ${places}`);
  for (const omission of omissions) terminal.line(`Note: ${omission}`);
}
