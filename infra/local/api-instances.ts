import type { APIGatewayProxyEvent, APIGatewayProxyResult } from 'aws-lambda';
import { FunctionPool } from './function-pool.ts';
import { type FunctionSettings, FunctionThread } from './function-thread.ts';

/** What a booking site asks. Each is quick, and changes nothing that an instance caches. */
const SALES =
  /^(\w+ \/v1\/(quotes|searches|journeys|calendars|bookings|orders|stops|terms|health)\b|GET \/v1\/departures\/[^/]+$|POST \/v1\/departures\/[^/]+\/bookings$)/;

/**
 * The API function on one machine. Sales share a thread, and with it their tables. Every other request has a thread to
 * itself, so that a slow one holds up no sale, and takes no other request with it when it is cut off.
 */
export class ApiInstances {
  readonly #sales: FunctionThread;
  readonly #office: FunctionPool;
  #changes = 0;

  constructor(settings: FunctionSettings) {
    this.#sales = new FunctionThread(settings);
    this.#office = new FunctionPool(settings, { threads: 4, idleSeconds: 600 });
  }

  warm(): void {
    this.#sales.warm();
    this.#office.warm();
  }

  /** Has each instance read anew what it has cached, before its next request. */
  noteChange(): void {
    this.#changes++;
  }

  async invoke(event: APIGatewayProxyEvent, abandoned: () => boolean): Promise<APIGatewayProxyResult> {
    const on = (thread: FunctionThread) =>
      thread.invoke<APIGatewayProxyResult>({ ...event, stageVariables: { changes: String(this.#changes) } });
    if (SALES.test(`${event.httpMethod} ${event.path}`)) return on(this.#sales);
    try {
      return await this.#office.withThread((thread) => {
        if (abandoned()) throw new Error('the request was given up before its turn');
        return on(thread);
      });
    } finally {
      // After a read too: whoever has just seen a job's result expects the next quote to know of it.
      this.noteChange();
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.#sales.stop(), this.#office.close()]);
  }
}
