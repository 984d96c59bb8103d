import type { JSX } from 'preact';
import { status, tell } from './store.ts';

/** What a scenario or a replay has to ask the user before it goes on. */
export function QuestionBar(): JSX.Element | null {
  const question = status.value?.question;
  if (!question) return null;
  const refuse = (): void => tell('answer', {});
  if ('secret' in question) {
    const submit = (event: SubmitEvent): void => {
      event.preventDefault();
      tell('answer', { answer: String(new FormData(event.currentTarget as HTMLFormElement).get('secret')) });
    };
    return (
      <form class="question" key={question.secret} onSubmit={submit}>
        <p role="alert">
          <strong>{question.secret}</strong> was redacted, and the live server needs it. It is kept in memory
          only.
        </p>
        <input
          type="password"
          name="secret"
          aria-label={question.secret}
          autocomplete="off"
          ref={(input) => input?.focus()}
        />{' '}
        <button type="submit" class="primary">
          Continue
        </button>{' '}
        <button type="button" onClick={refuse}>
          Cancel
        </button>
      </form>
    );
  }
  return (
    <div class="question" role="alert">
      <strong>This wants to reach beyond the tab’s site, with your logins there. It would:</strong>
      <ul>
        {question.permissions.map((permission) => (
          <li key={permission}>{permission}</li>
        ))}
      </ul>
      <button type="button" class="primary" onClick={refuse}>
        Don’t allow
      </button>{' '}
      <button type="button" onClick={() => tell('answer', { answer: 'yes' })}>
        Allow for this site
      </button>
    </div>
  );
}
