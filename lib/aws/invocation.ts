import type { Context } from 'aws-lambda';
import type { Services } from '../sales/services.ts';

/** Runs a background function's work under its request id. A fault is logged, and thrown so that Lambda retries. */
export function invoke({ log, metrics }: Services, context: Context, work: () => Promise<void>): Promise<void> {
  return log.forRequest(context.awsRequestId, async () => {
    try {
      await work();
    } catch (error) {
      log.error('the invocation failed', { error });
      throw error;
    } finally {
      metrics.flush();
    }
  });
}
