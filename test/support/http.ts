import { createServer } from 'node:http';
import { gateway } from '../../infra/local/gateway.ts';
import { closeServer, listenOnLoopback } from '../../infra/local/loopback.ts';

/** Puts a handler of proxy events on loopback, under the stage `/live`. */
export async function behindGateway(handler, options = {}) {
  const server = createServer(gateway(handler, '/live', options));
  return { url: `${await listenOnLoopback(server)}/live`, close: () => closeServer(server) };
}
