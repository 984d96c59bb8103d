import statuses from 'statuses';

/** Chrome refuses a status with no phrase, unless it knows one itself. */
export function reasonPhrase(status: number): string {
  return statuses.message[status] ?? 'Unknown';
}
