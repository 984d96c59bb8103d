import { useScenarioComponent } from 'faultline/preact';
import type { JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { api } from './api.ts';
import { Problem, Spinner } from './feedback.tsx';
import { LoginForm } from './LoginForm.tsx';
import logo from './logo.svg';
import { login } from './session.ts';
import { TodoList } from './TodoList.tsx';
import { useTask } from './use-task.ts';

export function App(): JSX.Element {
  const { emit } = useScenarioComponent('App', {});
  const [task, run] = useTask(emit, 'pending');
  const resume = (): Promise<void> => run(api.resumeSession);
  useLayoutEffect(() => void resume(), []);
  return (
    <>
      <header>
        <img src={logo} alt="" width="28" height="28" />
        <strong>Daybook</strong>
        {login.value && (
          <button type="button" class="quiet" onClick={() => run(api.logOut)}>
            Sign out
          </button>
        )}
      </header>
      <main>
        {task.state === 'pending' && <Spinner label="Checking your session" />}
        <Problem message={task.error} onRetry={resume} />
        {task.state === 'done' && (login.value ? <TodoList /> : <LoginForm />)}
      </main>
    </>
  );
}
