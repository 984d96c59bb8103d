import { createClient } from 'graphql-ws';
import { io } from 'socket.io-client';

const log = [];

Object.assign(window, {
  log,
  startSocketIo(transports, namespace = '/') {
    const socket = io(namespace, { transports, reconnectionDelay: 20 });
    socket.onAny((name, value) =>
      log.push(`${name} ${value instanceof ArrayBuffer ? new Uint8Array(value) : JSON.stringify(value)}`),
    );
    socket.on('connect', () => log.push('connect'));
    socket.on('disconnect', (reason) => log.push(`disconnect: ${reason}`));
    Object.assign(window, { socket });
  },
  startGraphql() {
    const client = createClient({
      url: `ws://${location.host}/graphql`,
      retryWait: async () => {},
      shouldRetry: () => true,
      on: { closed: ({ code }) => log.push(`closed ${code}`) },
    });
    client.subscribe(
      { query: 'subscription { count }' },
      {
        next: ({ data }) => log.push(data.count),
        error: ({ code }) => log.push(`error ${code}`),
        complete: () => log.push('complete'),
      },
    );
  },
});
