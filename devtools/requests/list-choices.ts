import { computed } from '@preact/signals';
import { remembered } from '../shell/remembered.ts';
import { rowFilter } from './row-filter.ts';

export const showsEndpoints = remembered('showsEndpoints', false);
/** In a panel both narrow and short, the rules would leave the list no room. One that is not laid out yet has no size. */
export const showsRules = remembered(
  'showsRules',
  innerWidth === 0 || innerWidth >= 700 || innerHeight >= 320,
);
export const filterText = remembered('filterText', '');
export const filterKind = remembered('filterKind', 'All');
export const filter = computed(() => rowFilter(filterText.value, filterKind.value));

export function clearFilter(): void {
  filterText.value = '';
  filterKind.value = 'All';
}
