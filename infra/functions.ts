// What the three functions are given, on AWS and on one machine alike.

import { ENV, SECRET_ENV } from '../lib/aws/settings.ts';
import type { SecretName } from '../lib/sales/secrets.ts';
import type { FunctionName } from './bundles.ts';
import { GATEWAY_TIMEOUT_SECONDS } from './gateway.ts';

export const FUNCTION_SIZES: Readonly<Record<FunctionName, { memoryMb: number; timeoutSeconds: number }>> = {
  // One whole vCPU, and room for the largest table while it is unpacked.
  api: { memoryMb: 1769, timeoutSeconds: GATEWAY_TIMEOUT_SECONDS - 1 },
  // A route that would need more is refused when it is uploaded. It is also the most that a new account may ask for.
  solver: { memoryMb: 3008, timeoutSeconds: 900 },
  scheduler: { memoryMb: 512, timeoutSeconds: 300 },
};

/** When every route is recomputed, each day. */
export const RECOMPUTE_HOUR_UTC = 2;

/** Has the scheduler finish what interrupted requests left undone. */
export const SWEEP_EVENT = { sweep: true } as const;

export interface Deployment {
  readonly name: string;
  readonly tableName: string;
  readonly bucketName: string;
  readonly queueUrl: string;
  readonly secretIds: Readonly<Record<SecretName, string>>;
  readonly quoteSeconds: number;
}

export function functionEnvironment(name: FunctionName, deployment: Deployment): Record<string, string> {
  const { secretIds } = deployment;
  return {
    [ENV.service]: deployment.name,
    [ENV.table]: deployment.tableName,
    [ENV.bucket]: deployment.bucketName,
    [ENV.queue]: deployment.queueUrl,
    [ENV.quoteSeconds]: String(deployment.quoteSeconds),
    ...(name === 'api' && {
      [SECRET_ENV.admin.arn]: secretIds.admin,
      [SECRET_ENV.sales.arn]: secretIds.sales,
      [SECRET_ENV.signing.arn]: secretIds.signing,
    }),
  };
}
