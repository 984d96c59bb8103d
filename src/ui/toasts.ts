import { signal } from '@preact/signals';
import { messageOf } from '../base/errors.ts';

export interface ToastAction {
  label: string;
  run(): unknown;
}

export interface ToastMessage {
  text: string;
  details?: string[];
  actions?: ToastAction[];
  isError?: boolean;
  /** It stays until the work that it tells of replaces it. */
  isProgress?: boolean;
}

export const toast = signal<ToastMessage | undefined>();

export function showToast(message: ToastMessage): void {
  toast.value = message;
}

export function reportError(error: unknown): void {
  showToast({ text: messageOf(error), isError: true });
}

/** Runs something that the user asked for, and shows the error if there is one. */
export async function attempt(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    reportError(error);
  }
}
