import { expect } from 'vitest';

export const KINDS = ['socket', 'source', 'events', 'lines', 'chunks'];

const TYPES = {
  source: 'text/event-stream',
  events: 'text/event-stream',
  lines: 'application/x-ndjson',
  chunks: 'text/plain',
};

export const onMessages = (path, action, message = {}, more = {}) => ({
  match: { path, message },
  action,
  ...more,
});

/**
 * Serves one kind of connection at a path, and gives the server's end of each one that is opened. `onOpen` gets it
 * first. An end has the same methods whatever its kind.
 */
export function serveConnections(server, path, kind, onOpen = (_end) => {}) {
  const ends = [];
  const add = (end) => {
    ends.push(end);
    onOpen(end);
  };
  if (kind === 'socket')
    server.socket(path, (socket, { headers }) => {
      const end = {
        ...{ socket, headers, got: [] },
        say: (...messages) => messages.map((message) => socket.send(message)),
        // A frame that breaks the protocol. Chrome fires `error` for this, and only `close` for a line that just drops.
        cut: () => socket._socket.end(Buffer.from([0x8f, 0])),
        close: (code, reason) => socket.close(code, reason),
      };
      socket.on('message', (data, isBinary) => end.got.push(isBinary ? [...data] : String(data)));
      socket.on('close', (code) => Object.assign(end, { closed: code }));
      add(end);
    });
  else
    server.route(path, (response, { method, headers }) => {
      if (method === 'OPTIONS') return response.writeHead(404).end();
      response
        .writeHead(200, {
          'Content-Type': TYPES[kind],
          'X-Content-Type-Options': 'nosniff',
          'Access-Control-Allow-Origin': '*',
        })
        .flushHeaders();
      if (kind === 'source') response.write('retry: 20\n\n');
      let id = Number(headers['last-event-id'] ?? 0);
      const frame = (text) =>
        ({ lines: `${text}\n`, chunks: text })[kind] ?? `id: ${++id}\ndata: ${text}\n\n`;
      const end = {
        ...{ response, headers },
        say: (...messages) => messages.map((message) => response.write(frame(message))),
        cut: () => response.destroy(),
        close: () => response.end(),
      };
      response.on('close', () => Object.assign(end, { closed: true }));
      add(end);
    });
  return Object.assign(ends, {
    nth: (index) =>
      expect
        .poll(() => ends[index])
        .toBeDefined()
        .then(() => ends[index]),
  });
}

/** Runs in a page or a worker. It opens a connection, and notes each message, and each other event in brackets. */
export function openConnection(kind, url, options = {}) {
  const client = { log: [] };
  const note = (line) => client.log.push(line);
  globalThis.clients ??= [];
  if (kind === 'socket' || kind === 'source') {
    const target =
      kind === 'socket' ? new WebSocket(url.replace(/^http/, 'ws'), options.protocols) : new EventSource(url);
    if (options.binaryType) target.binaryType = options.binaryType;
    client.target = target;
    target.onmessage = ({ data }) => {
      const index = note(data) - 1;
      if (typeof data !== 'string')
        new Response(data)
          .bytes()
          .then((bytes) => client.log.splice(index, 1, `${data.constructor.name} ${bytes}`));
    };
    for (const name of options.events ?? [])
      target.addEventListener(name, ({ data }) => note(`${name}: ${data}`));
    target.addEventListener('error', () => note(`(error ${target.readyState})`));
    target.onclose = ({ code, reason, wasClean }) =>
      note(`(close ${[code, reason, wasClean, target.readyState].filter((each) => each !== '').join(' ')})`);
    target.addEventListener('open', () => note('(open)'));
  } else {
    client.controller = new AbortController();
    const read = async () => {
      const response = await fetch(url, { method: 'POST', body: 'ask', signal: client.controller.signal });
      Object.assign(client, {
        response,
        reader: response.body.pipeThrough(new TextDecoderStream()).getReader(),
      });
      note('(open)');
      let rest = '';
      for (let chunk = await client.reader.read(); !chunk.done; chunk = await client.reader.read()) {
        const parts = (rest + chunk.value).split({ events: '\n\n', lines: '\n' }[kind]);
        rest = kind === 'chunks' ? '' : parts.pop();
        for (const part of parts) note(kind === 'events' ? part.match(/(?<=^data: ).*/gm)?.join('\n') : part);
      }
      note('(done)');
    };
    read().catch((error) => note(`(${error.name}: ${error.message})`));
  }
  return globalThis.clients.push(client) - 1;
}

/** Opens one in a page, a frame or a worker. */
export async function connect(where, kind, url, options = {}) {
  const index = await where.evaluate(openConnection, kind, url, options);
  const run = (work, ...args) => where.evaluate(`(${work})(clients[${index}], ...${JSON.stringify(args)})`);
  const log = () => run(({ log }) => log);
  return { run, log, has: (...lines) => expect.poll(log).toEqual(lines) };
}

/** Serves a kind at a path, opens one connection to it, and gives both ends once it is open. */
export async function pair(
  where,
  server,
  kind,
  { path = `/${kind}`, origin = server.origin, ...options } = {},
) {
  const ends = serveConnections(server, path, kind);
  const client = await connect(where, kind, origin + path, options);
  await client.has('(open)');
  return { client, ends, end: await ends.nth(0) };
}

/** What a client notes when its connection is cut. An event source goes on to reconnect. */
export const CUT = {
  socket: ['(error 3)', '(close 1006 false 3)'],
  source: ['(error 0)', '(open)'],
  events: ['(TypeError: network error)'],
  lines: ['(TypeError: network error)'],
  chunks: ['(TypeError: network error)'],
};
