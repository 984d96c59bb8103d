import { LOOSE_FILE_INPUT, type PageGap } from '../../../network/session/wire.ts';
import { replace } from '../../replace.ts';
import type { Reporter } from '../reporter.ts';
import { watchPopups } from './watch-popups.ts';

/** Reports what a recording needs, and can be seen only from the page's own world. */
export function watchPage(report: Reporter): void {
  watchPopups(report);
  watchSockets(report);
  watchFileInputs();
  const unrecorded: [owner: object | undefined, name: string, gap: PageGap][] = [
    [window, 'showOpenFilePicker', 'filePicker'],
    [window, 'showDirectoryPicker', 'filePicker'],
    [window, 'SharedWorker', 'sharedWorker'],
    [window, 'WebTransport', 'peerConnection'],
    [window.RTCPeerConnection?.prototype, 'setRemoteDescription', 'peerConnection'],
    [window.CredentialsContainer?.prototype, 'get', 'credentials'],
    [window.CredentialsContainer?.prototype, 'create', 'credentials'],
  ];
  for (const [owner, name, gap] of unrecorded)
    if (owner && name in owner) beforeEachUse(owner, name, () => report({ kind: 'gap', gap }));
}

/** The protocol tells neither who closed a socket nor with which code. */
function watchSockets(report: Reporter): void {
  const closedByPage = new WeakSet<object>();
  beforeEachUse(WebSocket.prototype, 'close', (socket) => closedByPage.add(socket));
  replace(window, 'WebSocket', {
    construct(Native, args, Class) {
      const socket: WebSocket = Reflect.construct(Native, args, Class);
      // Not the socket's own method, by which a gate would take it for one that it has missed.
      EventTarget.prototype.addEventListener.call(socket, 'close', (event) => {
        const { code, reason, wasClean } = event as CloseEvent;
        if (!closedByPage.has(socket))
          report({ kind: 'socketClosed', url: socket.url, code, reason, wasClean });
      });
      return socket;
    },
  });
  WebSocket.prototype.constructor = WebSocket;
}

/** An input that is in no document sends its events to no window. */
function watchFileInputs(): void {
  const show = (element: object): void => {
    if (element instanceof HTMLInputElement && element.type === 'file')
      dispatchEvent(new MouseEvent(LOOSE_FILE_INPUT, { relatedTarget: element }));
  };
  beforeEachUse(HTMLElement.prototype, 'click', show);
  beforeEachUse(HTMLInputElement.prototype, 'showPicker', show);
}

function beforeEachUse(owner: object, name: string, listener: (self: object) => void): void {
  replace(owner as Record<string, new () => object>, name, {
    apply(native, self, args) {
      listener(self);
      return Reflect.apply(native, self, args);
    },
    construct(Native, args, Class) {
      listener(owner);
      return Reflect.construct(Native, args, Class);
    },
  });
}
