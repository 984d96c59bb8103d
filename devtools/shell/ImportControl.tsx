import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { Icon } from '../../src/ui/Icon.tsx';
import { attempt } from '../../src/ui/toasts.ts';
import { importFiles } from './import-files.ts';

function take(list: FileList | null): void {
  void attempt(() => importFiles([...(list ?? [])]));
}

/** A file input. A file dropped anywhere on the panel counts too. */
export function ImportControl(): JSX.Element {
  useEffect(() => {
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      if (event.type === 'drop') take(event.dataTransfer.files);
    };
    const listening = new AbortController();
    for (const type of ['dragover', 'drop'] as const)
      addEventListener(type, onDrag, { signal: listening.signal });
    return () => listening.abort();
  }, []);

  return (
    <label class="tool import" title="Import a file, or drop it on the panel">
      <Icon name="import" />
      <span class="caption">Import</span>
      <input
        type="file"
        multiple
        aria-label="Import"
        onChange={({ currentTarget }) => {
          take(currentTarget.files);
          // So that choosing the same file again is a change.
          currentTarget.value = '';
        }}
      />
    </label>
  );
}
