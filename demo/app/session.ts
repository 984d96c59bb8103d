import { signal } from '@preact/signals';
import type { Login } from '../model.ts';

export const login = signal<Login | undefined>();
/** Why the user is looking at the sign-in form again. */
export const signedOutBecause = signal<string | undefined>();

export function signOut(because?: string): void {
  signedOutBecause.value = because;
  login.value = undefined;
}
