import { rm } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { ApiClient } from '../../lib/api/client.ts';
import type { SchedulerEvent } from '../../lib/aws/scheduler-handler.ts';
import { InputError } from '../../lib/common/input-error.ts';
import type { SecretName } from '../../lib/sales/secrets.ts';
import { bundleFolder, type FunctionName } from '../bundles.ts';
import { FUNCTION_SIZES, functionEnvironment, SWEEP_EVENT } from '../functions.ts';
import { ApiInstances } from './api-instances.ts';
import { DataFolder, writePrivateFile } from './data-folder.ts';
import { keepExample } from './example.ts';
import { FunctionPool } from './function-pool.ts';
import type { FunctionSettings } from './function-thread.ts';
import { gateway } from './gateway.ts';
import { JobRunner } from './job-runner.ts';
import { closeServer, drainServer, listenOnLoopback, requireToken } from './loopback.ts';
import { isDue, repeat, scheduledEvent } from './schedule.ts';
import { type GivenSecrets, SecretFiles } from './secret-files.ts';
import { secretsManagerServer } from './secrets-manager.ts';
import { errorLine, ServiceLog } from './service-log.ts';
import { startStorage } from './storage.ts';
import { deleteExpiredItems } from './time-to-live.ts';

/** At least two, so that one long solve doesn't keep every other route waiting. */
const SOLVERS = availableParallelism() > 4 ? 3 : 2;
const TICK_MS = 60_000;
const SWEEP_MS = 15_000;

export interface ServiceOptions {
  readonly port: number;
  readonly folder: string;
  readonly keys: GivenSecrets;
  readonly quoteSeconds: number;
  /** Leaves a new data folder empty, for good. */
  readonly noExample?: boolean;
  /** Hears what the operator should see at once. */
  readonly remark: (text: string) => void;
}

export interface LocalService {
  readonly url: string;
  readonly secrets: SecretFiles;
  readonly logFile: string;
  /** The example route's id, once it has its departures, unless the operator has deleted it. */
  readonly example: Promise<string | undefined>;
  admin(): Promise<ApiClient>;
  close(): Promise<void>;
}

type Closer = () => unknown;

async function takePort(server: Server, port: number): Promise<string> {
  try {
    return await listenOnLoopback(server, port);
  } catch (cause) {
    const fault = { EADDRINUSE: 'is already in use', EACCES: 'is reserved' }[
      String((cause as NodeJS.ErrnoException).code)
    ];
    if (!fault) throw cause;
    throw new InputError(`port ${port} ${fault}; set PORT to another one, or to 0 for any free port`, { cause });
  }
}

/** Storage, Secrets Manager and the three functions, connected as the CDK construct connects them. */
async function startBackend(options: ServiceOptions, secrets: SecretFiles, log: ServiceLog, closers: Closer[]) {
  const storage = await startStorage({ folder: options.folder, guarded: true });
  closers.push(() => storage.close());
  const secretsManager = secretsManagerServer((name) => secrets.read(name as SecretName));
  requireToken(secretsManager, storage.credentials.sessionToken);
  const endpoints = {
    ...storage.environment,
    AWS_ENDPOINT_URL_SECRETS_MANAGER: await listenOnLoopback(secretsManager),
  };
  closers.push(() => closeServer(secretsManager));

  const deployment = {
    name: 'fareline',
    tableName: storage.tableName,
    bucketName: storage.bucketName,
    queueUrl: storage.queueUrl,
    secretIds: { admin: 'admin', sales: 'sales', signing: 'signing' },
    quoteSeconds: options.quoteSeconds,
  };
  const settings = (name: FunctionName): FunctionSettings => ({
    name,
    bundleFolder: bundleFolder(name),
    environment: { ...endpoints, ...functionEnvironment(name, deployment) },
    ...FUNCTION_SIZES[name],
    onLog: (line) => log.write(line),
  });
  const api = new ApiInstances(settings('api'));
  // A solve may leave gigabytes behind, so its thread is not kept for long.
  const solves = new FunctionPool(settings('solver'), { threads: SOLVERS, idleSeconds: 10 });
  const others = new FunctionPool(settings('solver'), { threads: 2, idleSeconds: 60 });
  // Two, so that a sweep never waits for the night's work.
  const scheduler = new FunctionPool(settings('scheduler'), { threads: 2, idleSeconds: 60 });
  const jobs = await JobRunner.open(join(options.folder, 'queue'), { solves, others, onEnd: () => api.noteChange() });
  closers.push(() => jobs.close());
  closers.push(() => Promise.all([api.close(), solves.close(), others.close(), scheduler.close()]));
  storage.onMessage((message) => jobs.add(message));
  return { storage, api, scheduler, jobs };
}

async function start(options: ServiceOptions, closers: Closer[]): Promise<Omit<LocalService, 'close'>> {
  const folder = await DataFolder.open(options.folder);
  closers.push(() => folder.close());
  const secrets = await SecretFiles.open(folder.path, options.keys);
  const logFile = join(folder.path, 'service.log');
  const log = new ServiceLog(logFile, options.remark);
  closers.push(() => log.close());
  const { storage, api, scheduler, jobs } = await startBackend(options, secrets, log, closers);

  const toApi = gateway(api.invoke.bind(api), '', { onFault: (message) => log.write(errorLine(message)) });
  const front = createServer((request, response) => {
    // Whoever clicks on the printed address is looking for the console.
    const isVisitor = request.url === '/' && request.headers.accept?.includes('text/html');
    if (isVisitor) response.writeHead(302, { location: 'console' }).end();
    else toApi(request, response);
  });
  api.warm();
  // Before any solve starts, those that the last run left unfinished are put on record anew.
  await scheduler.deliver({ resume: true } satisfies SchedulerEvent);
  jobs.start();
  const url = await takePort(front, options.port);
  closers.push(() => drainServer(front));
  // The other commands find the service by this.
  await writePrivateFile(join(folder.path, 'url'), `${url}\n`);
  closers.push(() => rm(join(folder.path, 'url'), { force: true }));

  const closing = new AbortController();
  const { signal } = closing;
  closers.push(() => closing.abort());
  const admin = async (): Promise<ApiClient> => new ApiClient(url, (await secrets.read('admin')).current, signal);
  await (await admin()).json('GET', '/v1/health');
  if (options.noExample && !folder.state.example) await folder.update({ example: 'deleted' });
  const example = admin().then((client) => keepExample(client, folder, new Date()));
  // The service is of use without its example, so a fault here is for the caller to report.
  await example.catch(() => {});

  async function runDaily(now: Date): Promise<void> {
    await scheduler.deliver(scheduledEvent(now));
    signal.throwIfAborted();
    await folder.update({ scheduledAt: now.toISOString() });
    await deleteExpiredItems(storage, now);
    await keepExample(await admin(), folder, now);
  }
  void repeat(TICK_MS, signal, async () => {
    const now = new Date();
    if (!isDue(new Date(folder.state.scheduledAt), now)) return;
    await runDaily(now).catch((error) => signal.aborted || options.remark(`the daily upkeep failed: ${error}`));
  });
  // A failure is in the log, and the next sweep is its retry.
  void repeat(SWEEP_MS, signal, () => scheduler.withThread((thread) => thread.invoke(SWEEP_EVENT)).catch(() => {}));
  return { url, secrets, logFile, example, admin };
}

/** The whole service on this machine. It answers by the time that this resolves. */
export async function startService(options: ServiceOptions): Promise<LocalService> {
  const closers: Closer[] = [];
  async function close(): Promise<void> {
    for (const closer of closers.splice(0).reverse()) await closer();
  }
  try {
    return { ...(await start(options, closers)), close };
  } catch (error) {
    await close();
    throw error;
  }
}
