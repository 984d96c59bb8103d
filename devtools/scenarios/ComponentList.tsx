import type { JSX } from 'preact';
import { LongList } from '../../src/ui/LongList.tsx';
import { openForm } from '../shell/open-form.ts';
import { app } from './app-store.ts';

export function ComponentList(): JSX.Element {
  const { components } = app.value;
  return (
    <section class="pane components" aria-label="Components">
      <header class="toolbar">
        <h2>Components</h2>
      </header>
      <div class="scroll">
        {components.length === 0 && (
          <p class="empty">Components that the app registers appear here, and their methods can be called.</p>
        )}
        <LongList label="Registered components" items={components}>
          {(component) => (
            <li key={component.id}>
              <strong>{component.name}</strong>
              {Object.keys(component.where).length > 0 && (
                <span class="data muted">{JSON.stringify(component.where)}</span>
              )}
              {component.methods.map((method) => (
                <button
                  key={method}
                  type="button"
                  class="link data"
                  onClick={() =>
                    openForm(({ CallForm }) => <CallForm component={component} method={method} />)
                  }
                >
                  {method}()
                </button>
              ))}
            </li>
          )}
        </LongList>
      </div>
    </section>
  );
}
