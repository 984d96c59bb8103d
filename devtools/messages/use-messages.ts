import { useEffect, useMemo, useState } from 'preact/hooks';
import { messageOf } from '../../src/base/errors.ts';
import type { RequestRow } from '../../src/network/log/request-record.ts';
import type { MessageChanges, MessageRow } from '../../src/network/messages/message-rows.ts';
import { ask } from '../../src/ui/store.ts';
import type { RowSource } from '../grid/use-steady-rows.ts';

export interface MessageList
  extends RowSource<MessageRow>,
    Pick<MessageChanges, 'total' | 'dropped' | 'progress' | 'isOver'> {
  isLoaded: boolean;
  error?: string;
}

/** Keeps a copy of one connection's messages, and asks the worker only for what has changed. */
class MessageCopy {
  list: MessageList = {
    visible: [],
    get: (id) => this.#rows.get(id),
    edition: this,
    total: 0,
    dropped: 0,
    isOver: false,
    isLoaded: false,
  };
  readonly #rows = new Map<number, MessageRow>();
  #version = 0;
  #isAsking = false;
  #isStale = false;

  constructor(
    private readonly id: number,
    private readonly search: string,
    private readonly onChanged: () => void,
  ) {}

  async refresh(): Promise<void> {
    this.#isStale = true;
    if (this.#isAsking) return;
    this.#isAsking = true;
    while (this.#isStale) {
      this.#isStale = false;
      const changes = await ask('messages', { id: this.id, since: this.#version, search: this.search }).then(
        (answer) => answer && this.#apply(answer),
        (error: unknown) => ({ error: messageOf(error) }),
      );
      this.list = { ...this.list, ...changes, isLoaded: true };
      this.onChanged();
    }
    this.#isAsking = false;
  }

  #apply({
    version,
    rows,
    removed,
    firstId,
    olderIds,
    total,
    dropped,
    progress,
    isOver,
  }: MessageChanges): Partial<MessageList> {
    this.#version = version;
    const older = new Set(olderIds);
    for (const row of rows) this.#rows.set(row.id, row);
    for (const id of removed) this.#rows.delete(id);
    for (const id of this.#rows.keys()) if (id < firstId && !older.has(id)) this.#rows.delete(id);
    return {
      visible: [...this.#rows.values()].sort((one, other) => one.id - other.id),
      total,
      dropped,
      progress,
      isOver,
    };
  }
}

/** The worker sends a connection's row again whenever its messages have changed. */
export function useMessages(row: RequestRow, search: string): MessageList {
  const [, rerender] = useState({});
  const copy = useMemo(() => new MessageCopy(row.id, search, () => rerender({})), [row.id, search]);
  useEffect(() => void copy.refresh(), [copy, row]);
  return copy.list;
}
