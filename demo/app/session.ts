import { effect, signal } from '@preact/signals';
import * as v from 'valibot';
import { type Login, LoginSchema } from '../model.ts';

const KEY = 'daybook.login';

const stored = v.safeParse(v.pipe(v.string(), v.parseJson(), LoginSchema), sessionStorage.getItem(KEY));

export const login = signal<Login | undefined>(stored.success ? stored.output : undefined);
/** Why the user is looking at the sign-in form again. */
export const signedOutBecause = signal<string | undefined>();

effect(() => {
  if (login.value) sessionStorage.setItem(KEY, JSON.stringify(login.value));
  else sessionStorage.removeItem(KEY);
});

export function signOut(because?: string): void {
  signedOutBecause.value = because;
  login.value = undefined;
}
