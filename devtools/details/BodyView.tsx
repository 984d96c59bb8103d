import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { encodeText, toBase64 } from '../../src/base/bytes.ts';
import { tryParseJson } from '../../src/base/json.ts';
import type { PortableBody } from '../../src/network/log/request-details.ts';
import { formatBytes } from '../../src/ui/format.ts';
import { attempt } from '../../src/ui/toasts.ts';
import { copyText } from '../shell/clipboard.ts';
import { JsonTree } from './JsonTree.tsx';

const SHOWN_CHARACTERS = 200_000;

export function BodyView({ body, type }: { body: PortableBody; type: string }): JSX.Element {
  if ('unread' in body) return <p class="muted">The body is not kept: {body.unread}.</p>;
  if (/^image\/[\w.+-]+$/.test(type)) {
    // In an img, even an SVG runs no script.
    const base64 = 'text' in body ? (body.bytes ?? toBase64(encodeText(body.text))) : body.base64;
    return <img class="preview" src={`data:${type};base64,${base64}`} alt="The response" />;
  }
  if ('base64' in body)
    return <p class="muted">Binary data, {formatBytes(Math.floor(body.base64.length * 0.75))}.</p>;
  return body.text === '' ? <p class="muted">The body is empty.</p> : <TextBody text={body.text} />;
}

function TextBody({ text }: { text: string }): JSX.Element {
  const json = useMemo(() => tryParseJson(text), [text]);
  const [raw, setRaw] = useState(false);
  return (
    <div class="body">
      <div class="body-tools">
        {json !== undefined && (
          <button type="button" class="link" onClick={() => setRaw(!raw)}>
            {raw ? 'Tree' : 'Raw'}
          </button>
        )}
        <button type="button" class="link" onClick={() => attempt(() => copyText(text))}>
          Copy
        </button>
      </div>
      {json === undefined || raw ? <pre>{text.slice(0, SHOWN_CHARACTERS)}</pre> : <JsonTree value={json} />}
      {(json === undefined || raw) && text.length > SHOWN_CHARACTERS && (
        <p class="muted">Cut short here. Copy gives all of it.</p>
      )}
    </div>
  );
}
