import type { JSX } from 'preact';
import { site, tell } from '../../src/ui/store.ts';
import { focusGrid } from '../grid/focus-grid.ts';
import { clearFilter } from './list-choices.ts';

export function NoRows({ noun, isFiltered }: { noun: string; isFiltered: boolean }): JSX.Element {
  const getRows = (): void => {
    focusGrid();
    if (isFiltered) clearFilter();
    else tell('reloadPage', {});
  };
  return (
    <>
      {isFiltered
        ? `No ${noun} fits the filter.`
        : `Use the page or reload it, and its ${noun}s appear here.`}
      {(isFiltered || site.value) && (
        <button type="button" class="primary" onClick={getRows}>
          {isFiltered ? 'Clear filter' : 'Reload page'}
        </button>
      )}
    </>
  );
}
