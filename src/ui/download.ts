import { stringifyJson } from '../base/json.ts';
import { toFileName } from '../reports/file-names.ts';

/** A download has started long before this, and no longer needs its URL. */
const REVOKE_MS = 60_000;

export function download(name: string, content: Blob): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(content);
  link.download = toFileName(name);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), REVOKE_MS);
}

export function downloadJson(name: string, data: unknown): void {
  download(name, new Blob([stringifyJson(data, 2), '\n'], { type: 'application/json' }));
}
