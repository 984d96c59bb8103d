import type { Todo } from '../model.ts';
import { Backend, STARTER_TODOS } from './backend.ts';

const IDLE_MS = 15 * 60_000;

const BUSY_DAY = [
  'Reply to Sam about the venue, the caterer and whether the band needs a stage',
  'Renew the domain',
  'Water the plants',
  'Book the dentist',
  'Read the incident report',
  'Buy milk',
];

/** A shared backend, and a private one for each `X-Application-ID`, which is freed when it has been idle. */
export class Backends {
  /** Named sets of todos, which any backend can load. */
  readonly fixtures = new Map<string, Todo[]>([
    ['starter', STARTER_TODOS],
    ['empty', []],
    ['busy', BUSY_DAY.map((title, index) => ({ id: index + 1, title, done: index % 3 === 2 }))],
  ]);
  readonly #shared = new Backend();
  readonly #private = new Map<string, { backend: Backend; expiry: NodeJS.Timeout }>();

  for(applicationId: string | undefined): Backend {
    if (!applicationId) return this.#shared;
    const known = this.#private.get(applicationId);
    clearTimeout(known?.expiry);
    const backend = known?.backend ?? new Backend();
    this.#private.set(applicationId, {
      backend,
      expiry: setTimeout(() => this.#private.delete(applicationId), IDLE_MS).unref(),
    });
    return backend;
  }
}
