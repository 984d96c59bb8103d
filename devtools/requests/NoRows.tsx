import type { JSX } from 'preact';
import { site, tell } from '../../src/ui/store.ts';
import { clearFilter } from './list-choices.ts';

export function NoRows({ noun, isFiltered }: { noun: string; isFiltered: boolean }): JSX.Element {
  return isFiltered ? (
    <>
      No {noun} fits the filter.
      <button type="button" onClick={clearFilter}>
        Clear filter
      </button>
    </>
  ) : (
    <>
      Use the page or reload it, and its {noun}s appear here.
      {site.value && (
        <button type="button" class="primary" onClick={() => tell('reloadPage', {})}>
          Reload page
        </button>
      )}
    </>
  );
}
