import { signal } from '@preact/signals';

export const VIEW_NAMES = ['Requests', 'Scenarios', 'Sessions', 'Sweep'] as const;
export type ViewName = (typeof VIEW_NAMES)[number];

export const shownView = signal<ViewName>('Requests');

export function showView(name: ViewName): void {
  shownView.value = name;
}
