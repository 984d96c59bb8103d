import { shadow } from '../../replace.ts';
import { SOCKET_EVENTS } from './socket-data.ts';

/** An object of the socket's class that has not begun to connect, which a real one does as it is made. */
export function makeStandIn(
  Class: typeof WebSocket,
  url: string,
  real: () => WebSocket | undefined,
): WebSocket {
  const standIn = Reflect.construct(EventTarget, [], Class) as WebSocket;
  let binaryType: BinaryType = 'blob';
  shadow(standIn, {
    get url() {
      return url;
    },
    get binaryType() {
      return binaryType;
    },
    set binaryType(type: BinaryType) {
      if (type === 'blob' || type === 'arraybuffer') binaryType = type;
      Object.assign(real() ?? {}, { binaryType });
    },
  });
  for (const type of SOCKET_EVENTS) addHandlerProperty(standIn, type);
  return standIn;
}

/** As with the browser's own, a handler keeps its place among the listeners until it is set to null. */
function addHandlerProperty(target: EventTarget, type: string): void {
  let handler: ((event: Event) => unknown) | null = null;
  const listener = (event: Event): void => void handler?.call(target, event);
  Object.defineProperty(target, `on${type}`, {
    configurable: true,
    get: () => handler,
    set(value: unknown) {
      handler = typeof value === 'function' ? (value as typeof handler) : null;
      EventTarget.prototype[handler ? 'addEventListener' : 'removeEventListener'].call(
        target,
        type,
        listener,
      );
    },
  });
}
