// The real handlers and SDK clients, in this process, on the local DynamoDB and S3.
import { randomUUID } from 'node:crypto';
import { sqsEvent } from '../../infra/local/sqs.ts';
import { startStorage } from '../../infra/local/storage.ts';
import { apiHandler } from '../../lib/api/handler.ts';
import { createClients } from '../../lib/aws/clients.ts';
import { jobIn } from '../../lib/aws/job-queue.ts';
import { schedulerHandler } from '../../lib/aws/scheduler-handler.ts';
import { ENV, SECRET_ENV } from '../../lib/aws/settings.ts';
import { solverHandler } from '../../lib/aws/solver-handler.ts';
import { wireServices } from '../../lib/aws/wiring.ts';
import { asFunction, denial } from './iam.ts';

export const KEYS = { admin: 'admin-key-of-the-tests', sales: 'sales-key-of-the-tests' };
export const START = Date.parse('2030-01-01T00:00:00Z');

/** A route that solves in milliseconds: stops A, B and C, ten minutes apart. */
export function smallRoute(changes = {}) {
  const acceptance = (top) => [
    { price: 0, probability: 1 },
    { price: top, probability: 0 },
  ];
  return {
    currency: 'EUR',
    timeZone: 'Europe/Warsaw',
    stops: ['A', 'B', 'C'].map((id, i) => ({ id, minutesAfterStart: 10 * i })),
    vehicle: { seats: 3 },
    relations: [
      { from: 'A', to: 'B', popularity: 1, acceptance: acceptance(20) },
      { from: 'B', to: 'C', popularity: 1, acceptance: acceptance(20) },
      { from: 'A', to: 'C', popularity: 1, acceptance: acceptance(40) },
    ],
    demand: [{ hoursBefore: 100, perHour: 0.1 }],
    ...changes,
  };
}

/** What a REST API at the stage `live` sends. Text and bytes go as they are, any other body as JSON. */
export function proxyEvent(httpMethod, target, body, headers = {}) {
  const [path, search] = target.split('?');
  const query = new URLSearchParams(search);
  const raw = typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body);
  return {
    resource: '/{proxy+}',
    path,
    pathParameters: { proxy: path.slice(1) },
    httpMethod,
    headers,
    multiValueHeaders: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, [value]])),
    queryStringParameters: search ? Object.fromEntries(query) : null,
    multiValueQueryStringParameters: search
      ? Object.fromEntries([...query.keys()].map((name) => [name, query.getAll(name)]))
      : null,
    body: raw === undefined ? null : Buffer.from(raw).toString('base64'),
    isBase64Encoded: raw !== undefined,
    requestContext: { requestId: randomUUID(), stage: 'live', path: `/live${path}`, domainName: 'api.example' },
  };
}

export function lambdaContext({ id = randomUUID(), remainingMs = 900_000 } = {}) {
  return { awsRequestId: id, getRemainingTimeInMillis: () => remainingMs };
}

function answerOf({ statusCode, multiValueHeaders, body, isBase64Encoded }) {
  const headers = new Headers(Object.entries(multiValueHeaders).map(([name, [value]]) => [name, value]));
  const text = Buffer.from(body, isBase64Encoded ? 'base64' : 'utf8').toString();
  const isJson = text !== '' && /json/.test(headers.get('content-type') ?? '');
  return { status: statusCode, headers, text, body: isJson ? JSON.parse(text) : undefined };
}

/** One warm Lambda instance, with caches, SDK clients and a record of its own. */
function startInstance(env, clock, { refit, ...surroundings }) {
  const clients = createClients(env);
  const record = (level) => (message, fields) => instance.logs.push({ level, message, ...fields });
  const log = { info: record('info'), warn: record('warn'), error: record('error'), forRequest: (_, work) => work() };
  const metrics = {
    count: (name, times = 1) => Object.assign(instance.counts, { [name]: (instance.counts[name] ?? 0) + times }),
    flush() {},
  };
  for (const [service, client] of Object.entries(clients)) {
    const watch = (next, context) => (args) => {
      const call = { service, command: context.commandName.replace(/Command$/, ''), input: args.input };
      instance.calls.push(call);
      instance.denials.add(denial(call));
      return instance.intercept ? instance.intercept(call, () => next(args)) : next(args);
    };
    client.middlewareStack.add(watch, { step: 'initialize', priority: 'low' });
  }
  const services = wireServices(env, { now: () => clock.now, clients, log, metrics, ...surroundings });
  const api = asFunction('api', apiHandler(services));
  const request = async (method, target, body, headers) =>
    answerOf(await api(proxyEvent(method, target, body, headers)));
  const withKey = (key) => (method, target, body?, headers?) =>
    request(method, target, body, { Authorization: `Bearer ${key}`, ...headers });

  const instance = {
    services,
    clients,
    /** Every SDK call: `{service: 'dynamoDb' | 's3' | 'sqs', command: 'GetItem', input}`. */
    calls: [],
    /** Set it to `(call, send) => …` to delay or fail calls, before or after `await send()`. */
    intercept: undefined,
    denials: new Set(),
    logs: [],
    counts: {},
    /** `(method, path, body?, headers?)` gives `{status, headers, text, body}`. `request` sends no key. */
    request,
    admin: withKey(KEYS.admin),
    sales: withKey(KEYS.sales),
    api,
    solve: (event, context = lambdaContext()) => asFunction('solver', solverHandler(services, refit))(event, context),
    schedule: (event = {}) => asFunction('scheduler', schedulerHandler(services))(event, lambdaContext()),
  };
  return instance;
}

/**
 * An API instance, with the storage and the solver around it. Jobs wait in `events` until `settle()`. The options are
 * `env`, the solver's `refit`, and any of the wiring's surroundings.
 */
export async function startService({ env: extraEnv = {}, ...options } = {}) {
  const storage = await startStorage();
  const env = {
    ...storage.environment,
    [ENV.table]: storage.tableName,
    [ENV.bucket]: storage.bucketName,
    [SECRET_ENV.admin.current]: KEYS.admin,
    [SECRET_ENV.sales.current]: KEYS.sales,
    [SECRET_ENV.signing.current]: 'signing-secret-of-the-tests',
    ...extraEnv,
  };
  const clock = { now: START };
  const instances = [];
  const newInstance = (changedEnv = {}) => {
    instances.push(startInstance({ ...env, ...changedEnv }, clock, options));
    return instances.at(-1);
  };
  const events = [];
  storage.onMessage((message) => events.push(sqsEvent(message)));
  /** The waiting jobs, as `{kind, id}`. */
  const jobs = () => events.map(({ Records }) => jobIn(Records[0].body));
  const [api, solver] = [newInstance(), newInstance()];

  const settle = async () => {
    while (events.length > 0) await solver.solve(events.shift());
  };
  /** Uploads a route and has it solved. Gives what GET then says of it. */
  const putRoute = async (id, route = smallRoute()) => {
    const { status, text } = await api.admin('PUT', `/v1/routes/${id}`, route);
    if (status !== 202) throw new Error(`the route was refused: ${text}`);
    await settle();
    return (await api.admin('GET', `/v1/routes/${id}`)).body;
  };
  const close = async () => {
    for (const { clients } of instances) for (const client of Object.values(clients)) client.destroy();
    await storage.close();
    const denied = instances.flatMap(({ denials }) => [...denials].filter(Boolean));
    if (denied.length > 0) throw new Error([...new Set(denied)].join('\n'));
  };
  return Object.assign(api, { storage, env, clock, events, jobs, solver, newInstance, settle, putRoute, close });
}
