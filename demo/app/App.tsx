import type { JSX } from 'preact';
import { LoginForm } from './LoginForm.tsx';
import logo from './logo.svg';
import { login, signOut } from './session.ts';
import { TodoList } from './TodoList.tsx';

export function App(): JSX.Element {
  return (
    <>
      <header>
        <img src={logo} alt="" width="28" height="28" />
        <strong>Daybook</strong>
        {login.value && (
          <button type="button" class="quiet" onClick={() => signOut()}>
            Sign out
          </button>
        )}
      </header>
      <main>{login.value ? <TodoList /> : <LoginForm />}</main>
    </>
  );
}
