// Lambda's runtime, inside a worker thread: loads one bundle, and calls its handler for each message.

import { parentPort, workerData } from 'node:worker_threads';
import type { Context } from 'aws-lambda';

export interface Invocation {
  readonly id: string;
  readonly event: unknown;
  /** Epoch milliseconds. */
  readonly deadline: number;
}

export type Outcome = { readonly id: string } & ({ readonly result: unknown } | { readonly error: string });

const { bundleUrl, name, memoryMb } = workerData as { bundleUrl: string; name: string; memoryMb: number };
const { handler } = (await import(bundleUrl)) as {
  handler(event: unknown, context: Partial<Context>): Promise<unknown>;
};

// Each write to standard output wakes the main thread. Held back, a request's log travels at once, and after its answer.
function flushLog(): void {
  process.stdout.uncork();
  process.stdout.cork();
}
setInterval(flushLog, 250).unref();

parentPort?.on('message', async ({ id, event, deadline }: Invocation) => {
  try {
    const result = await handler(event, {
      awsRequestId: id,
      functionName: name,
      functionVersion: '$LATEST',
      invokedFunctionArn: `arn:aws:lambda:local:000000000000:function:${name}`,
      memoryLimitInMB: String(memoryMb),
      getRemainingTimeInMillis: () => Math.max(0, deadline - Date.now()),
    });
    parentPort?.postMessage({ id, result } satisfies Outcome);
  } catch (error) {
    parentPort?.postMessage({ id, error: String(error) } satisfies Outcome);
  }
  flushLog();
});
