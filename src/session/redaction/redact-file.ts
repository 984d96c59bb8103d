import { valuesOf } from '../../rules/headers.ts';
import type { OpenedFile } from '../open-file.ts';
import { eventsOf, type Session } from '../session.ts';
import { type Redaction, redact } from './redact.ts';

export function redactFile<File extends OpenedFile>(file: File): { data: File; redactions: Redaction[] } {
  const opened: OpenedFile = file;
  const scenario =
    opened.kind === 'session'
      ? opened.session.scenario
      : opened.kind === 'scenario'
        ? opened.scenario
        : undefined;
  const flagged =
    opened.kind === 'session'
      ? opened.session.events.flatMap((event) =>
          event.kind === 'command' && event.secret ? event.command : [],
        )
      : [];
  // A file from elsewhere does not say which field took a password, but its selectors mostly do.
  const likely = (scenario?.steps ?? [])
    .flatMap((step) => step.do)
    .filter((command) => 'selectors' in command && /passw|pwd/i.test(JSON.stringify(command.selectors)));
  const typed = [...flagged, ...likely].flatMap((command) => {
    const text = command.type === 'change' ? command.value : 'text' in command && command.text;
    return typeof text === 'string' ? text : [];
  });
  return redact(file, {
    typed,
    isRead: opened.kind === 'session' ? readableCookiesOf(opened.session) : () => false,
  });
}

/** Only a session that has its start tells which cookies are HttpOnly. */
function readableCookiesOf(session: Session): (name: string) => boolean {
  const [start] = eventsOf(session, 'start');
  const hidden = new Set([
    ...(start?.cookies ?? []).filter(({ httpOnly }) => httpOnly).map(({ name }) => name),
    ...session.entries
      .flatMap(({ response }) => valuesOf(response.headers, 'set-cookie'))
      .filter((line) => /;\s*httponly/i.test(line))
      .map((line) => line.split('=')[0]?.trim()),
  ]);
  return (name) => start !== undefined && !hidden.has(name);
}
