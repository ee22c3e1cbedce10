import { InputError, show } from '../common/input-error.ts';

/** The environment variables that the functions read. */
export const ENV = {
  table: 'FARELINE_TABLE',
  bucket: 'FARELINE_BUCKET',
  queue: 'FARELINE_QUEUE_URL',
  /** Names this deployment in its logs and metrics. */
  service: 'FARELINE_SERVICE',
  quoteSeconds: 'FARELINE_QUOTE_SECONDS',
} as const;

/** For each secret, the variable with its ARN in Secrets Manager or, without that, those with its values. */
export const SECRET_ENV = {
  admin: { arn: 'FARELINE_ADMIN_KEY_ARN', current: 'FARELINE_ADMIN_KEY', previous: 'FARELINE_ADMIN_KEY_PREVIOUS' },
  sales: { arn: 'FARELINE_SALES_KEY_ARN', current: 'FARELINE_SALES_KEY', previous: 'FARELINE_SALES_KEY_PREVIOUS' },
  signing: {
    arn: 'FARELINE_SIGNING_SECRET_ARN',
    current: 'FARELINE_SIGNING_SECRET',
    previous: 'FARELINE_SIGNING_SECRET_PREVIOUS',
  },
} as const;

/** Where things are in the bucket. Only the first release wrote `jobs`. */
export const PREFIXES = {
  jobs: 'jobs/',
  network: 'network/',
  routes: 'routes/',
  tables: 'tables/',
  timetables: 'timetables/',
} as const;

export const QUOTE_SECONDS = { default: 600, max: 86_400 } as const;

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Settings {
  readonly tableName: string;
  readonly bucketName: string;
  readonly service: string;
  readonly quoteSeconds: number;
  readonly tableCacheBytes: number;
}

export function required(env: Environment, name: string): string {
  const value = env[name];
  if (!value) throw new Error(`the environment variable ${name} is not set`);
  return value;
}

export function readQuoteSeconds(env: Environment): number {
  const text = env[ENV.quoteSeconds];
  const seconds = text ? Number(text) : QUOTE_SECONDS.default;
  if (Number.isInteger(seconds) && seconds >= 1 && seconds <= QUOTE_SECONDS.max) return seconds;
  const message = `is ${show(text)}; it must be a whole number of seconds from 1 to ${QUOTE_SECONDS.max}`;
  throw new InputError([{ path: ENV.quoteSeconds, message }]);
}

export function readSettings(env: Environment): Settings {
  const memoryMb = Number(env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE) || 1024;
  return {
    tableName: required(env, ENV.table),
    bucketName: required(env, ENV.bucket),
    service: env[ENV.service] || 'fareline',
    quoteSeconds: readQuoteSeconds(env),
    // The rest is for the runtime, and for a table that is being unpacked.
    tableCacheBytes: Math.floor(0.4 * memoryMb) * 2 ** 20,
  };
}
