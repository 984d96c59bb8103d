import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';
import { answerApi } from './api.ts';
import { Backends } from './backends.ts';

export interface Demo {
  url: string;
  close(): Promise<void>;
}

/** Serves the built app and its API on loopback, by default on a free port. */
export async function startDemo(port = 0): Promise<Demo> {
  const backends = new Backends();
  const serveApp = sirv(fileURLToPath(new URL('../../dist/demo', import.meta.url)), {
    single: true,
    etag: true,
  });

  async function serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [path = ''] = request.url?.split('?') ?? [];
    if (!path.startsWith('/api/')) return serveApp(request, response);
    const [status, body, headers] = await answerApi(request, path, backends);
    response.writeHead(status, {
      'Cache-Control': 'no-store',
      ...(body && { 'Content-Type': 'application/json' }),
      ...headers,
    });
    if (body instanceof Readable) await pipeline(body, response);
    else response.end(JSON.stringify(body));
  }

  const server = createServer(
    (request, response) => void serve(request, response).catch(() => response.destroy()),
  );
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      if (!server.listening) return;
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
