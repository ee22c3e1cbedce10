import { once } from 'node:events';
import type { RequestListener, Server } from 'node:http';
import type { AddressInfo } from 'node:net';

const DRAIN_MS = 2_000;

/** Listens on 127.0.0.1, and gives the server's URL. Port 0 takes any free port. */
export async function listenOnLoopback(server: Server, port = 0): Promise<string> {
  // Idle connections stay open: closing one races with a client that is just reusing it.
  server.keepAliveTimeout = 0;
  server.listen({ port, host: '127.0.0.1', backlog: 4096 });
  await once(server, 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Stops a server at once, cutting off whoever is still connected. */
export function closeServer(server: Server): Promise<void> {
  return new Promise((resolve) => {
    server.close(() => resolve());
    server.closeAllConnections();
  });
}

/** Stops a server once the requests under way have been answered, or have had their time. */
export async function drainServer(server: Server): Promise<void> {
  const deadline = Date.now() + DRAIN_MS;
  const sweep = setInterval(
    () => (Date.now() < deadline ? server.closeIdleConnections() : server.closeAllConnections()),
    10,
  );
  await new Promise((resolve) => server.close(resolve));
  clearInterval(sweep);
}

/** Has a stand-in for an AWS service refuse the callers who lack this session token. */
export function requireToken(server: Server, token: string): void {
  const listeners = server.listeners('request') as RequestListener[];
  server.removeAllListeners('request').on('request', (request, response) => {
    if (request.headers['x-amz-security-token'] !== token) response.writeHead(403).end();
    else for (const listener of listeners) listener(request, response);
  });
}
