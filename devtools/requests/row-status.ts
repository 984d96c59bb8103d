import type { RequestRow } from '../../src/network/log/request-record.ts';

export function hasFailed({ error, status = 0 }: RequestRow): boolean {
  return error !== undefined || status >= 400;
}

export function statusText({ error, status, endedAt, effects }: RequestRow): string {
  if (effects?.some(({ type }) => type === 'block')) return 'blocked';
  if (error)
    return error
      .replace(/^net::ERR_/, '')
      .replace(/[_.]/g, ' ')
      .toLowerCase();
  if (status) return String(status);
  return endedAt === undefined ? 'pending' : 'unknown';
}
