import { CANCELED, type RequestRow } from '../../src/network/log/request-record.ts';

export function hasFailed({ error, status = 0 }: RequestRow): boolean {
  return error !== undefined || status >= 400;
}

export function statusText({ error, status, respondedAt, endedAt, effects }: RequestRow): string {
  if (effects?.some(({ type }) => type === 'block')) return 'blocked';
  // The page has the status, and gave up only on the body.
  if (error === CANCELED && status && respondedAt) return `${status}, ${error}`;
  if (error)
    return error
      .replace(/^net::ERR_/, '')
      .replace(/[_.]/g, ' ')
      .toLowerCase();
  if (status) return String(status);
  return endedAt === undefined ? 'pending' : 'unknown';
}
