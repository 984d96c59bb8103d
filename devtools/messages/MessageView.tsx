import type { JSX } from 'preact';
import { fromBase64 } from '../../src/base/bytes.ts';
import { toHex } from '../../src/base/hex.ts';
import { stringifyJson } from '../../src/base/json.ts';
import type { MessageRow } from '../../src/network/messages/message-rows.ts';
import type { WireData } from '../../src/network/messages/wire.ts';
import { readSocketIoEvent } from '../../src/rules/messages/socket-io.ts';
import { formatBytes } from '../../src/ui/format.ts';
import { ask } from '../../src/ui/store.ts';
import { attempt } from '../../src/ui/toasts.ts';
import { BodyView } from '../details/BodyView.tsx';
import type { MenuItem } from '../shell/Menu.tsx';
import { useAnswer } from '../shell/use-answer.ts';
import type { Fate } from './message-columns.tsx';

const ROW_BYTES = 16;
const SHOWN_BYTES = 16 * 1024;

interface MessageViewProps {
  connectionId: number;
  row: MessageRow;
  fate?: Fate;
  actions: MenuItem[];
}

/** The selected message in full, with what was done to it. */
export function MessageView({ connectionId, row, fate, actions }: MessageViewProps): JSX.Element {
  const { value: message, error } = useAnswer(
    () => ask('message', { id: connectionId, messageId: row.id }),
    [row],
  );
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls has to take the keyboard
    <section class="message" aria-label="Selected message" tabIndex={0}>
      <p class="message-actions">
        <span class="muted grow">{[fate, formatBytes(row.size)].filter(Boolean).join(' · ')}</span>
        {actions.map(({ label, disabled, run }) => (
          <button key={label} type="button" class="link" disabled={disabled} onClick={() => attempt(run)}>
            {label}
          </button>
        ))}
      </p>
      {row.effects?.map(({ tag, sentence }) => (
        <p key={sentence}>
          <span class="tag">{tag}</span> {sentence}
        </p>
      ))}
      {error && <p class="muted">{error}</p>}
      {message && message.edited === undefined && <MessageData data={message.data} />}
      {message?.edited !== undefined && (
        <div class="comparison">
          {Object.entries({ Before: message.data, After: message.edited }).map(([name, data]) => (
            <section key={name} aria-label={`Message ${name.toLowerCase()}`}>
              <h3>{name}</h3>
              <MessageData data={data} />
            </section>
          ))}
        </div>
      )}
    </section>
  );
}

function MessageData({ data }: { data: WireData }): JSX.Element {
  if (typeof data !== 'string') return <HexView bytes={fromBase64(data.base64)} />;
  const args = readSocketIoEvent(data)?.args;
  return (
    <BodyView body={{ text: args ? stringifyJson(args.length === 1 ? args[0] : args) : data }} type="" />
  );
}

function HexView({ bytes }: { bytes: Uint8Array }): JSX.Element {
  const lines: string[] = [];
  for (let start = 0; start < Math.min(bytes.length, SHOWN_BYTES); start += ROW_BYTES) {
    const row = bytes.subarray(start, start + ROW_BYTES);
    const text = String.fromCharCode(...row).replace(/[^ -~]/g, '.');
    lines.push(`${start.toString(16).padStart(4, '0')}  ${toHex(row).padEnd(3 * ROW_BYTES)} ${text}`);
  }
  return (
    <>
      <pre class="hex">{lines.join('\n')}</pre>
      {bytes.length > SHOWN_BYTES && <p class="muted">Cut short after {formatBytes(SHOWN_BYTES)}.</p>}
    </>
  );
}
