import type { Context, S3Event } from 'aws-lambda';
import type { StoredRoute } from '../catalogue/catalogue.ts';
import { runSolverJob } from '../catalogue/solver-job.ts';
import type { Services } from '../sales/services.ts';
import { invoke } from './invocation.ts';
import { routesIn } from './objects.ts';

export function solverHandler(
  services: Services,
  refit?: (services: Services, stored: StoredRoute) => Promise<unknown>,
) {
  return (event: Partial<S3Event>, context: Context): Promise<void> =>
    invoke(services, context, async () => {
      for (const route of routesIn(event)) {
        const remainingMs = context.getRemainingTimeInMillis();
        await runSolverJob(services, route, {
          id: context.awsRequestId,
          remainingMs,
          refit: refit?.bind(null, services),
        });
      }
    });
}
