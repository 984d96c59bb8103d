import * as v from 'valibot';
import { InputError } from '../base/errors.ts';
import { parse } from '../base/parse.ts';

export interface LaunchChoices {
  /** Accepts any HTTPS certificate, such as a self-signed one. */
  insecure?: boolean;
  /** Flags for the Chrome that Faultline starts, as in `['--lang=de']`. */
  browserArgs?: string[];
}

const ChoicesSchema = v.object({
  insecure: v.optional(v.boolean()),
  browserArgs: v.optional(v.array(v.string()), []),
});

/** Chrome would open anything else as a URL, and would ignore two flags that come as one argument. */
const ONE_FLAG = /^--?[^\s=-][^\s=]*(=|$)/;

export function chromeFlagsFor(choices: LaunchChoices): string[] {
  const { insecure, browserArgs } = parse(ChoicesSchema, {
    insecure: choices.insecure,
    browserArgs: choices.browserArgs,
  });
  const wrong = browserArgs.find((arg) => !ONE_FLAG.test(arg));
  if (wrong !== undefined)
    throw new InputError(
      `"${wrong}" is not a flag for Chrome. Give each flag by itself, as --name or --name=value`,
    );
  return [...(insecure ? ['--ignore-certificate-errors'] : []), ...browserArgs];
}
