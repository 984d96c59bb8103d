import {
  newStoredSession,
  readSession,
  type SessionStore,
  sizeOfEntry,
} from '../extension/sessions/session-store.ts';
import type { PortableBody } from '../network/log/request-details.ts';
import { toPortableBody } from '../network/log/request-details.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { type Converted, convert, type ExportFormat } from '../session/convert.ts';
import type { Offer } from '../session/expectations.ts';
import { embedBodies } from '../session/formats/har-file.ts';
import type { HarEntry } from '../session/har.ts';
import { contentOf, lacksBody, typeOf } from '../session/har-entry.ts';
import { type OpenedFile, openFile } from '../session/open-file.ts';
import { checkFileSize } from '../session/read-json.ts';
import { redactFile } from '../session/redaction/redact-file.ts';
import type { SessionEvent } from '../session/session.ts';
import { type Moment, timelineOf } from '../session/timeline.ts';
import { toScenario } from '../session/to-scenario.ts';

export type ExportSource = { sessionId: string } | { scenario: Scenario };
export type Imported =
  | Exclude<OpenedFile, { kind: 'session' }>
  | { kind: 'session'; id: string; requests: number; withoutBody: number; bodyFiles: string[] };

/** Work on whole files and sessions, which may be hundreds of megabytes. It runs off the panel's thread. */
export class SessionJobs {
  constructor(
    private readonly store: SessionStore,
    private readonly report: (progress: string) => void,
  ) {}

  /** A session is stored at once. `others` were chosen with the file, and may be its bodies. */
  async open(file: File, others: File[]): Promise<Imported> {
    checkFileSize(file.size);
    this.report(`Reading ${file.name}`);
    const opened = openFile(await file.bytes(), file.name);
    if (opened.kind !== 'session') return opened;
    const bodyFiles = opened.session.entries.flatMap(({ response }) => response.content._file ?? []);
    await embedBodies(opened.session, async (name) => others.find((other) => other.name === name)?.bytes());
    const { entries, events, ...head } = opened.session;
    const bytes = entries.reduce((total, entry) => total + sizeOfEntry(entry), 0);
    const stored = { ...newStoredSession(head, 'complete'), requests: entries.length, bytes };
    await this.store.write(
      stored,
      { entries: [...entries.entries()], events: [...events.entries()] },
      (written) => this.report(`Saved ${written} of ${entries.length} requests`),
    );
    return {
      kind: 'session',
      id: stored.id,
      requests: entries.length,
      withoutBody: entries.filter(lacksBody).length,
      bodyFiles,
    };
  }

  async outline(id: string): Promise<{ scenario: Scenario; moments: Moment[] }> {
    const session = await readSession(this.store, id);
    return { scenario: toScenario(session).scenario, moments: timelineOf(session) };
  }

  async moment(
    id: string,
    key: string,
  ): Promise<{ entry: HarEntry; body: PortableBody } | { event: SessionEvent | undefined }> {
    const [part, index] = key.split(' ');
    const [entry] = part === 'entries' ? await this.store.readEntries(id, Number(index), 1) : [];
    if (!entry) return { event: (await this.store.readEvents(id))[Number(index)] };
    if (lacksBody(entry)) return { entry, body: { unread: 'the recording does not have it' } };
    const { headers, body } = contentOf(entry.response.content, entry.response.headers);
    return { entry, body: toPortableBody({ bytes: body }, headers, typeOf(entry)) };
  }

  /** A saved scenario never has a secret in it. It asks when it runs. */
  async draftScenario(id: string): Promise<{ scenario: Scenario; offers: Offer[] }> {
    return toScenario(
      redactFile({ kind: 'session', session: await readSession(this.store, id) }).data.session,
    );
  }

  async export(
    source: ExportSource,
    format: ExportFormat,
    keepSecrets: boolean,
    baseUrl?: string,
  ): Promise<Omit<Converted, 'pieces'> & { file: Blob }> {
    this.report('Reading the session');
    const opened: OpenedFile =
      'scenario' in source
        ? { kind: 'scenario', ...source }
        : { kind: 'session', session: await readSession(this.store, source.sessionId) };
    this.report(keepSecrets ? 'Converting' : 'Looking for secrets');
    const { pieces, ...notes } = convert(opened, format, { keepSecrets, baseUrl });
    this.report('Writing the file');
    return { ...notes, file: new Blob([...pieces]) };
  }
}
