import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';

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
