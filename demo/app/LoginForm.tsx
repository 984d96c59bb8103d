import { useScenarioComponent } from 'faultline/preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { DEMO_ACCOUNT } from '../model.ts';
import { api } from './api.ts';
import { Problem, Spinner } from './feedback.tsx';
import { signedOutBecause } from './session.ts';
import { useTask } from './use-task.ts';

export function LoginForm(): JSX.Element {
  const [email, setEmail] = useState(DEMO_ACCOUNT.email);
  const [password, setPassword] = useState(DEMO_ACCOUNT.password);
  const { emit, methods } = useScenarioComponent('LoginForm', {
    fill(nextEmail: string, nextPassword: string): void {
      setEmail(nextEmail);
      setPassword(nextPassword);
    },
    submit: (): Promise<void> => run(() => api.logIn(email, password)),
  });
  const [task, run] = useTask(emit);
  const pending = task.state === 'pending';

  const onSubmit = (event: Event): void => {
    event.preventDefault();
    void methods.submit();
  };
  return (
    <form class="login" onSubmit={onSubmit}>
      <h1>Welcome back</h1>
      <p class="hint">The demo account is filled in for you.</p>
      <label>
        Email
        <input
          type="email"
          name="email"
          required
          value={email}
          onInput={({ currentTarget }) => setEmail(currentTarget.value)}
        />
      </label>
      <label>
        Password
        <input
          type="password"
          name="password"
          required
          value={password}
          onInput={({ currentTarget }) => setPassword(currentTarget.value)}
        />
      </label>
      <Problem message={task.state === 'idle' ? signedOutBecause.value : task.error} />
      <button type="submit" disabled={pending}>
        {pending && <Spinner label="Signing in" />}
        {pending ? 'Signing in…' : 'Sign in'}
      </button>
    </form>
  );
}
