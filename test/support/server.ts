import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { buffer } from 'node:stream/consumers';
import { WebSocketServer } from 'ws';

export const TODOS = { todos: [{ id: 1, title: 'Milk', tags: ['shop'] }], total: 1 };

const TYPES = { js: 'text/javascript', css: 'text/css', html: 'text/html', svg: 'image/svg+xml' };

const usedPorts = new Set();

/** Tests share a browser, in which a port that was used before would be a site with rules, or with a service worker. */
export async function onUnusedPort(start) {
  for (;;) {
    const server = await start();
    const { port } = new URL(server.origin ?? server.url);
    if (!usedPorts.has(port) && usedPorts.add(port)) return server;
    await server.close();
  }
}

/** A loopback server that notes what it is asked. A path with no route answers with TODOS. */
export const startServer = ({ tls = undefined } = {}) => onUnusedPort(() => listen(tls));

async function listen(tls) {
  const routes = new Map();
  const seen = [];

  async function handle(request, response) {
    const bytes = await buffer(request).catch(() => Buffer.alloc(0));
    const url = new URL(request.url, 'http://server');
    const call = {
      method: request.method,
      url: request.url,
      path: url.pathname,
      headers: request.headers,
      bytes,
      body: bytes.toString(),
    };
    // DevTools asks each local site for its workspace settings.
    if (!call.path.startsWith('/.well-known/')) seen.push(call);
    const route = routes.get(url.pathname);
    if (route) return route(response, call);
    response.writeHead(200, { 'Content-Type': 'application/json' }).end(JSON.stringify(TODOS));
  }

  const server = tls ? https.createServer(tls, handle) : http.createServer(handle);
  const socketRoutes = new Map();
  const sockets = new WebSocketServer({ server });
  sockets.on('connection', (socket, request) => {
    seen.push({ method: 'GET', path: request.url });
    socket.on('error', () => {});
    socketRoutes.get(new URL(request.url, 'http://server').pathname)?.(socket, request);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();

  const api = {
    port,
    origin: `${tls ? 'https' : 'http'}://127.0.0.1:${port}`,
    /** The same server, as another site. */
    crossSite: `http://localhost:${port}`,
    seen,
    /** For a library that brings its own server. */
    ...{ http: server, sockets },
    calls: (path) => seen.filter((call) => call.path === path),
    route: (path, handler) => routes.set(path, handler),
    socket: (path, handler) => socketRoutes.set(path, handler),
    file(path, content, headers = {}) {
      const type = TYPES[path.split('.').at(-1)] ?? TYPES.html;
      api.route(path, (response) =>
        response
          .writeHead(200, { 'Content-Type': type, 'Content-Length': Buffer.byteLength(content), ...headers })
          .end(content),
      );
    },
    redirect: (path, to, status = 302) =>
      api.route(path, (response) => response.writeHead(status, { Location: to }).end()),
    /** An endless response. Gives a function that writes to everyone who is reading it. */
    stream(path, type, first) {
      const readers = [];
      api.route(path, (response) => {
        readers.push(response);
        response.writeHead(200, { 'Content-Type': type, 'X-Content-Type-Options': 'nosniff' }).write(first);
      });
      return (chunk) => readers.map((reader) => reader.write(chunk));
    },
    isListening: () => server.listening,
    close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close();
      server.closeAllConnections();
    },
  };
  api.file('/', '<!doctype html><link rel="icon" href="data:,"><title>Subject</title><h1>Subject</h1>');
  return api;
}
