import { editJson } from '../../base/edit-json.ts';
import { type Json, mergeJson, stringifyJson } from '../../base/json.ts';
import { CORRUPTIONS, type CorruptionMode } from '../corruptions.ts';
import { bytesOfData, type MessageData } from './message.ts';
import { readSocketIoEvent, toArgument, writeSocketIoEvent } from './socket-io.ts';

/** How a connection ends: as if the network had gone, or as its server would end it. */
export type Ending = { kind: 'cut' } | { kind: 'close'; code?: number; reason?: string };

export interface MessageEdit {
  kind: 'edit';
  body?: string;
  mergeJson?: Json;
  corruption?: CorruptionMode;
}

/** What a fault does to a message. It is data, so that the page can do it without knowing of faults. */
export type MessageStep =
  | { kind: 'drop' }
  | { kind: 'hold' }
  | { kind: 'wait'; ms: number; jitterMs?: number }
  | Ending
  | MessageEdit;

export function isEnding(step: MessageStep | undefined): step is Ending {
  return step?.kind === 'cut' || step?.kind === 'close';
}

/** Text stays text and binary stays binary. Gives nothing if the edit needs JSON and the data is none. */
export function editMessage(data: MessageData, edit: MessageEdit): MessageData | undefined {
  if (typeof data !== 'string') return editBytes(data, edit);
  // Without its name and prefix, Socket.IO would close the connection and the app would never see the data.
  const event = readSocketIoEvent(edit.body ?? '') ? undefined : readSocketIoEvent(data);
  const edited = editBytes(bytesOfData(event ? stringifyJson(event.args[0] ?? null) : data), edit);
  // As a stream, so that a character that was cut in half is left out.
  const text = edited && new TextDecoder().decode(edited, { stream: true });
  if (!event || text === undefined) return text;
  return writeSocketIoEvent({ ...event, args: [toArgument(text), ...event.args.slice(1)] });
}

function editBytes(bytes: Uint8Array, edit: MessageEdit): Uint8Array | undefined {
  const { body, mergeJson: patch, corruption } = edit;
  if (corruption) {
    const { change } = CORRUPTIONS[corruption];
    return 'edit' in change ? change.edit(bytes) : change.replacement;
  }
  const replaced = body === undefined ? bytes : bytesOfData(body);
  return patch === undefined ? replaced : editJson(replaced, (value) => mergeJson(value, patch));
}
