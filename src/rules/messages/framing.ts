import { decodeText, encodeText } from '../../base/bytes.ts';
import { stringifyJson, tryParseJson } from '../../base/json.ts';
import { mediaType } from '../headers.ts';
import type { ResponseHead } from '../http.ts';
import { bytesOfData, type MessageData, textOfData } from './message.ts';

/** How a body is cut into messages: server-sent events, lines of NDJSON, or the chunks that it comes in. */
export type Framing = 'events' | 'lines' | 'text' | 'bytes';

/** What a piece of a body says. One with no data, such as a comment, is no message. */
export interface FrameContent {
  data?: MessageData;
  event?: string;
  /** A server-sent event's own fields. */
  id?: string;
  retry?: number;
}

const LINE_BREAK = /\r\n|\r|\n/;
const DATA_LINE = /^data(:|$)/;

export function framingOf({ headers }: Pick<ResponseHead, 'headers'>): Framing {
  const type = mediaType(headers);
  if (type === 'text/event-stream') return 'events';
  if (/ndjson|jsonl|json-seq|stream\+json/.test(type)) return 'lines';
  return type === '' || /^text\/|json$|xml$/.test(type) ? 'text' : 'bytes';
}

export function readFrame(framing: Framing, bytes: Uint8Array): FrameContent {
  switch (framing) {
    case 'events':
      return readEvent(decodeText(bytes));
    case 'lines':
      return { data: decodeText(bytes).replace(/\r?\n$/, '') || undefined };
    case 'text':
      return { data: decodeText(bytes) };
    case 'bytes':
      return { data: bytes };
  }
}

/** In the place of an `original`, a server-sent event keeps that one's name and id. */
export function writeFrame(
  framing: Framing,
  { data, event, id }: { data: MessageData; event?: string; id?: string },
  original?: Uint8Array,
): Uint8Array {
  if (framing === 'text' || framing === 'bytes') return bytesOfData(data);
  const text = textOfData(data);
  if (framing === 'lines') return encodeText(`${onOneLine(text)}\n`);
  const source = original ? decodeText(original) : '';
  const own = Object.entries({ id, event }).flatMap(([name, value]) =>
    value ? `${name}: ${value.replace(/[\r\n]/g, ' ')}` : [],
  );
  const fields = original ? source.split(LINE_BREAK) : own;
  const lines = [
    ...fields.filter((line) => line && !DATA_LINE.test(line)),
    ...text.split(LINE_BREAK).map((line) => `data: ${line}`),
  ];
  return encodeText([...lines, '', ''].join(LINE_BREAK.exec(source)?.[0] ?? '\n'));
}

function readEvent(text: string): FrameContent {
  const content: FrameContent & { data?: string } = {};
  for (const line of text.split(LINE_BREAK)) {
    const colon = line.indexOf(':');
    const name = colon < 0 ? line : line.slice(0, colon);
    const value = colon < 0 ? '' : line.slice(colon + (line[colon + 1] === ' ' ? 2 : 1));
    if (name === 'data') content.data = content.data === undefined ? value : `${content.data}\n${value}`;
    else if (name === 'event') content.event = value;
    else if (name === 'id' && !value.includes('\0')) content.id = value;
    else if (name === 'retry' && /^\d+$/.test(value)) content.retry = Number(value);
  }
  content.event ||= 'message';
  return content;
}

function onOneLine(text: string): string {
  if (!LINE_BREAK.test(text)) return text;
  const json = tryParseJson(text);
  return json === undefined ? text.split(LINE_BREAK).join(' ').trim() : stringifyJson(json);
}
