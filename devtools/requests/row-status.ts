import { computed } from '@preact/signals';
import { CANCELED, type RequestRow } from '../../src/network/log/request-record.ts';
import { held } from '../../src/ui/store.ts';

const heldIds = computed(() => new Set(held.value.map(({ rowId }) => rowId)));

/** The status, or that the request is held just now. */
export function liveStatus(row: RequestRow): string {
  return heldIds.value.has(row.id) ? 'held' : statusText(row);
}

export function statusClass(row: RequestRow): string {
  if (heldIds.value.has(row.id)) return 'waiting';
  return hasFailed(row) ? 'failure' : '';
}

export function hasFailed({ error, status = 0 }: RequestRow): boolean {
  return error !== undefined || status >= 400;
}

export function statusText({
  type,
  error,
  status,
  respondedAt,
  endedAt,
  effects,
  endedBy,
  messages,
}: RequestRow): string {
  if (effects?.some(({ type, isOnMessage }) => type === 'block' && !isOnMessage)) return 'blocked';
  if (endedBy) return [status, endedBy === 'cut' ? 'cut' : 'closed'].filter(Boolean).join(', ');
  if (type === 'call' && error !== CANCELED && (error || status))
    return error || Number(status) >= 400 ? 'threw' : 'returned';
  // The page has the status, and gave up only on the body.
  if (error === CANCELED && status && respondedAt) return `${status}, ${error}`;
  if (error)
    return error
      .replace(/^net::ERR_/, '')
      .replace(/[_.]/g, ' ')
      .toLowerCase();
  if (status) return String(status);
  if (endedAt !== undefined) return 'unknown';
  return messages ? 'open' : 'pending';
}
