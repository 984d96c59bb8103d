export interface Problem {
  /** Where it is, as in `rules[2].action.status`; empty for the input as a whole. */
  field: string;
  message: string;
}

const SHOWN_PROBLEMS = 3;

/** Something a user or a file got wrong. The message is written to be shown as it is. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly problems: Problem[];

  constructor(problems: Problem[] | string) {
    const list = typeof problems === 'string' ? [{ field: '', message: problems }] : problems;
    const lines = list
      .slice(0, SHOWN_PROBLEMS)
      .map(({ field, message }) => (field ? `${field}: ${message}` : message));
    if (list.length > SHOWN_PROBLEMS) lines.push(`and ${list.length - SHOWN_PROBLEMS} more`);
    super(withEachListOnce(lines.join('; ')));
    this.problems = list;
  }
}

/** The same mistake in several places would repeat a list of allowed values that can be several lines long. */
function withEachListOnce(message: string): string {
  const seen = new Set<string>();
  return message.replace(/(?<=must be )(?:"[\w-]+", ){3,}or "[\w-]+"/g, (list) => {
    if (seen.has(list)) return 'one of the same values';
    seen.add(list);
    return list;
  });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
