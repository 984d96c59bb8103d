import { toBase64 } from '../../base/bytes.ts';
import { LIMITS, MEGABYTE } from '../../base/limits.ts';
import { LOOSE_FILE_INPUT } from '../../network/session/wire.ts';
import { on } from './events.ts';
import { last, send, sendGap } from './outbox.ts';
import { currentFrame, placeOf } from './selectors.ts';

const heard = new WeakSet<Event>();

export function watchFiles(): void {
  on('change', onChosen);
  addEventListener(LOOSE_FILE_INPUT, (event) =>
    (event as MouseEvent).relatedTarget?.addEventListener('change', onLooseChange, true),
  );
  on('drop', ({ dataTransfer }, target) => {
    if (dataTransfer?.files.length && !target.matches('input[type=file]'))
      void sendFiles([...dataTransfer.files], target);
  });
}

function onLooseChange(event: Event): void {
  if (event.isTrusted) onChosen(event, event.target as Element);
}

function onChosen(event: Event, input: Element): void {
  if (!(input instanceof HTMLInputElement) || !input.files || heard.has(event)) return;
  heard.add(event);
  if (input.webkitdirectory) sendGap('Of a chosen folder the files are recorded, but not their paths.');
  void sendFiles([...input.files], input);
}

async function sendFiles(chosen: File[], element: Element): Promise<void> {
  if (chosen.reduce((total, { size }) => total + size, 0) > LIMITS.uploadBytes)
    return sendGap(
      `Files of over ${LIMITS.uploadBytes / MEGABYTE} MB together are not recorded: ${chosen.map(({ name }) => name).join(', ')}.`,
    );
  const place = element.isConnected ? placeOf(element) : { frame: currentFrame() };
  const click =
    last?.element === element && last.command.type === 'click' && element.matches('input') ? last : undefined;
  // At once, so that it has its place before whatever comes while the files are read.
  const sent = send({ command: { type: 'upload', ...place, files: [] }, element }, click);
  try {
    const files = await Promise.all(
      chosen.map(async (file) => ({
        name: file.name,
        mimeType: file.type,
        base64: toBase64(await file.bytes()),
      })),
    );
    send({ command: { type: 'upload', ...place, files }, element }, sent);
  } catch {
    sendGap('A chosen file or folder could not be read, and is not recorded.');
  }
}
