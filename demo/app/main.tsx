import { register, startScenarios } from 'faultline/app';
import { render } from 'preact';
import { DEMO_ACCOUNT } from '../model.ts';
import { App } from './App.tsx';
import { api } from './api.ts';
import { signOut } from './session.ts';
import './style.css';

// Components with no UI: what scenarios need in order to arrange things.
register('Account', {
  signIn: () =>
    api.logIn(DEMO_ACCOUNT.email, DEMO_ACCOUNT.password).catch((error: Error) => signOut(error.message)),
});
register('Fixtures', { load: api.loadFixture, save: api.saveFixture });

const root = document.getElementById('app') ?? document.body;

void startScenarios({
  scenarios: () => import('../scenarios/all.ts'),
  reset: () => ({ 'X-Application-ID': crypto.randomUUID(), 'X-Session-ID': crypto.randomUUID() }),
  restart() {
    render(null, root);
    signOut();
    render(<App />, root);
  },
}).then(() => render(<App />, root));
