import { toHex } from '../../base/hex.ts';
import { bytesOfData, type Direction, type MessageData, textOfData } from '../../rules/messages/message.ts';
import type { Effect } from '../trace.ts';
import type { LoggedMessage, MessageLog, Touch } from './message-log.ts';

/** What the Messages page lists of one message. */
export interface MessageRow {
  id: number;
  at: number;
  direction: Direction;
  event?: string;
  size: number;
  isBinary: boolean;
  /** The start of what the page got, or would get. Binary is in hex. */
  preview: string;
  position?: number;
  effects?: Effect[];
  state?: Touch['state'];
}

/** The changes to a log since the version that was asked with. */
export interface MessageChanges {
  version: number;
  rows: MessageRow[];
  /** Those that are no longer to be listed, besides all before `firstId` that are not among the `olderIds`. */
  removed: number[];
  firstId: number;
  olderIds: number[];
  total: number;
  dropped: number;
  /** A message from this position on has not left the gate, and never will if it `isOver`. */
  progress?: number;
  isOver: boolean;
}

const PREVIEW_LENGTH = 200;

export function previewOf(data: MessageData): string {
  return typeof data === 'string'
    ? data.slice(0, PREVIEW_LENGTH)
    : toHex(data.subarray(0, PREVIEW_LENGTH / 4));
}

/** A message is listed if its data, its name or its tags have each word of the search. */
export function changesSince(log: MessageLog, since: number, search: string): MessageChanges {
  log.trim();
  const { entries, version, dropped, progress, isOver } = log;
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const [rows, removed]: [MessageRow[], number[]] = [[], []];
  for (const entry of entries) {
    if (Math.max(entry.version, entry.touch?.version ?? 0) <= since) continue;
    if (!entry.isDuplicate && hasWords(entry, words)) rows.push(toRow(entry));
    else removed.push(entry.serial);
  }
  // Only what is held stays behind a gap.
  const start = entries.findLastIndex(({ serial }, index) => entries[index - 1]?.serial !== serial - 1);
  return {
    ...{ version, rows, removed, dropped, isOver },
    firstId: entries[start]?.serial ?? log.count,
    olderIds: entries.slice(0, Math.max(0, start)).map(({ serial }) => serial),
    total: entries.filter(({ isDuplicate }) => !isDuplicate).length,
    progress: Number.isFinite(progress) ? progress : undefined,
  };
}

function hasWords({ message: { data, event }, touch }: LoggedMessage, words: string[]): boolean {
  if (words.length === 0) return true;
  const tags = touch?.effects.map(({ tag }) => tag) ?? [];
  const text = [event, textOfData(data), previewOf(touch?.edited ?? data), ...tags].join(' ').toLowerCase();
  return words.every((word) => text.includes(word));
}

function toRow({
  serial,
  at,
  message: { direction, event, data: original },
  span,
  touch,
}: LoggedMessage): MessageRow {
  const data = touch?.edited ?? original;
  return {
    ...{ id: serial, at, direction, event },
    size: bytesOfData(data).length,
    isBinary: typeof data !== 'string',
    preview: previewOf(data),
    position: span?.start,
    effects: touch?.effects,
    state: touch?.state,
  };
}
