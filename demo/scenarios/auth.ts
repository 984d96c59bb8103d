import {
  component,
  expectElement,
  hold,
  navigate,
  preset,
  release,
  step,
  waitForHeld,
} from 'faultline/scenario';
import { DEMO_ACCOUNT } from '../model.ts';

const form = component('LoginForm');

const auth = preset({
  group: 'auth',
  opening: [
    step('start', 'The sign-in form', {
      act: navigate('/'),
      assert: form.signals('task', { state: 'idle' }),
    }),
  ],
});

const submitting = step('submitting', 'The button shows a spinner', {
  arrange: hold('/api/login'),
  act: form.start('submit'),
  assert: [waitForHeld('/api/login'), form.signals('task', { state: 'pending' })],
});

export const login = auth(
  'login',
  'Signing in works',
  submitting,
  step('signed-in', 'The todos appear', {
    act: release('/api/login'),
    assert: component('TodoList').signals('task', { state: 'done' }),
  }),
);

export const loginError = auth(
  'login-error',
  'The server breaks during sign-in',
  submitting,
  step('error', 'The form says what happened', {
    act: release('/api/login', { type: 'respond', status: 500 }),
    assert: form.signals('task', { state: 'error' }),
  }),
);

export const wrongPassword = auth(
  'wrong-password',
  'The server refuses the password',
  step('refused', 'The form keeps what was typed', {
    act: [form.call('fill', DEMO_ACCOUNT.email, 'guess'), form.call('submit')],
    assert: expectElement('[role=alert]').toContain('Wrong email or password'),
  }),
);
