import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import * as v from 'valibot';
import type { Component } from '../../src/scenario/bridge/app-messages.ts';
import { callMethod } from '../scenarios/scenario-actions.ts';
import { BodyField } from './BodyField.tsx';
import { Draft } from './draft.ts';
import { Form } from './Form.tsx';

const CallSchema = v.object({ args: v.optional(v.array(v.unknown()), []) });

export function CallForm({ component, method }: { component: Component; method: string }): JSX.Element {
  const [draft] = useState(() => new Draft(CallSchema, { args: [] }));
  return (
    <Form
      title={`Call ${component.name}.${method}`}
      submitLabel="Call"
      draft={draft}
      onSubmit={async ({ args }) => callMethod(component, method, args)}
    >
      <BodyField label="Arguments" path="args" kind="json" hint='A JSON list, such as ["Milk", 2]' />
    </Form>
  );
}
