import type { JSX } from 'preact';
import { toHeaderRecord } from '../../src/rules/headers.ts';
import type { HttpRequest } from '../../src/rules/http.ts';
import { hasLossyBody, ownHeaders } from '../../src/session/copy-as.ts';
import { BodyField } from './BodyField.tsx';
import { MoreFields, TextField } from './fields.tsx';
import { PairsField } from './PairsField.tsx';

export function requestDraft(request: HttpRequest): object {
  const { url, method, headers, body } = request;
  return {
    url,
    method,
    headers: toHeaderRecord(ownHeaders(headers)),
    body: hasLossyBody(request) ? undefined : body,
  };
}

export function RequestFields({ bodyHint }: { bodyHint?: string }): JSX.Element {
  return (
    <>
      <TextField label="Method" path="method" />
      <TextField label="URL" path="url" />
      <BodyField label="Body" path="body" kind="text" hint={bodyHint} />
      <MoreFields title="Request headers" paths={[]}>
        <PairsField label="Headers" path="headers" />
      </MoreFields>
    </>
  );
}
