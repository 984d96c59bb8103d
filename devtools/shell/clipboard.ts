import { showToast } from '../../src/ui/toasts.ts';

/** DevTools does not grant its panels `navigator.clipboard`, but the copy command works. */
export function copyText(text: string, details?: string[]): void {
  const supply = (event: ClipboardEvent): void => {
    event.preventDefault();
    event.clipboardData?.setData('text/plain', text);
  };
  document.addEventListener('copy', supply);
  const copied = document.execCommand('copy');
  document.removeEventListener('copy', supply);
  if (!copied) throw new Error('Chrome refused to copy. Click in the panel and try again');
  showToast({ text: 'Copied', details });
}
