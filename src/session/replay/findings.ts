import { Emitter } from '../../base/emitter.ts';

const LISTED = 200;

/** Where a replay has not been the recording, each once. */
export class Findings {
  readonly changed = new Emitter();
  answered = 0;
  /** As in `GET https://…`. */
  readonly misses = new Set<string>();
  readonly loose = new Set<string>();

  addAnswer(): void {
    this.answered++;
    this.changed.emit();
  }

  addMiss(what: string): void {
    this.#add(this.misses, what);
  }

  addLoose(what: string, reason: string): void {
    this.#add(this.loose, `${what}: ${reason}`);
  }

  clear(): void {
    this.answered = 0;
    this.misses.clear();
    this.loose.clear();
    this.changed.emit();
  }

  #add(list: Set<string>, line: string): void {
    if (list.size < LISTED) list.add(line);
    this.changed.emit();
  }
}

export function nameOf({ method, url }: { method: string; url: string }): string {
  return `${method} ${url.slice(0, 500)}`;
}
