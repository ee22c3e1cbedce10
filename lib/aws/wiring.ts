import { Catalogue } from '../catalogue/catalogue.ts';
import { Documents } from '../catalogue/documents.ts';
import { Jobs } from '../catalogue/jobs.ts';
import { Records } from '../catalogue/records.ts';
import { Tables } from '../catalogue/tables.ts';
import { Contention } from '../common/contention.ts';
import { pooledRandomBytes } from '../common/random-pool.ts';
import { Network } from '../network/network.ts';
import { Keys, keyRecordSchema } from '../office/keys.ts';
import type { OfficeServices } from '../office/services.ts';
import type { Route } from '../route/schema.ts';
import { Calendars } from '../sales/journeys/calendar.ts';
import { Starts, searchable } from '../sales/journeys/starts.ts';
import { Secrets } from '../sales/secrets.ts';
import type { Services } from '../sales/services.ts';
import { type Clients, createClients } from './clients.ts';
import { DynamoTable } from './dynamo-table.ts';
import { eventFeed } from './event-feed.ts';
import { SqsJobQueue } from './job-queue.ts';
import { networkStores } from './network-stores.ts';
import { documentStore, networkDocumentStore, tableStore, timetableStore } from './objects.ts';
import { Outbox } from './outbox.ts';
import { recordStore } from './record-store.ts';
import { routeStore } from './route-store.ts';
import { salesStores } from './sales-stores.ts';
import { secretSource } from './secret-source.ts';
import { type Environment, readSettings } from './settings.ts';
import { sweeper } from './sweep.ts';
import { cloudWatchLog, cloudWatchMetrics } from './telemetry.ts';
import { TimelineBackfill } from './timeline-backfill.ts';
import { timetableStores } from './timetable-stores.ts';

/** What a test may bring of its own. */
interface Surroundings extends Pick<Services, 'now' | 'randomBytes' | 'log' | 'metrics'> {
  readonly clients: Clients;
}

export interface WiredServices extends OfficeServices {
  readonly jobQueue: SqsJobQueue;
  /** Finishes what requests left when they died. */
  sweep(): Promise<void>;
  /** Drops what is cached of things that change, for when another thread of this machine may have changed them. */
  forget(): void;
}

/** The services on DynamoDB, S3, SQS and Secrets Manager. Makes no call. */
export function wireServices(env: Environment, given: Partial<Surroundings> = {}): WiredServices {
  const { tableName, bucketName, service, quoteSeconds, tableCacheBytes } = readSettings(env);
  const { now = Date.now, log = cloudWatchLog(service, env), metrics = cloudWatchMetrics(service) } = given;
  const { dynamoDb, s3, sqs, secretsManager } = given.clients ?? createClients(env);

  const table = new DynamoTable(dynamoDb, tableName);
  const events = eventFeed(table, now);
  const outbox = new Outbox({ table, feed: events, log, metrics });
  const backfill = new TimelineBackfill(table, now);
  const sales = salesStores(outbox, backfill, now);
  const routes = routeStore(outbox);
  const tables = tableStore(s3, bucketName);
  const records = new Records(routes, now);
  const routeDocuments = documentStore(s3, bucketName);
  const documents = new Documents<Route>(routeDocuments, { documents: 2_000, characters: 16 * 2 ** 20 });
  const network = new Network(networkStores(outbox, networkDocumentStore(s3, bucketName)), {
    routes,
    records,
    documents,
    now,
    log,
  });
  const map = network.mapKeeper;
  const starts = new Starts(sales.departures, now);
  const calendars = new Calendars();
  const forgetDepartures = (): void => {
    starts.forget();
    calendars.forget();
  };
  const jobQueue = new SqsJobQueue(sqs, env);
  const jobs = new Jobs({ records, queue: jobQueue, now, log, metrics });

  const services: Services = {
    ...sales,
    departures: searchable(sales.departures, records, forgetDepartures),
    events,
    now,
    randomBytes: given.randomBytes ?? pooledRandomBytes,
    quoteSeconds,
    secrets: new Secrets(secretSource(secretsManager, env), now, log),
    log,
    metrics,
    jobQueue,
    catalogue: new Catalogue({ store: routes, records, documents, jobs, map, departures: sales.departures, now, log }),
    tables: new Tables({ records, jobs, store: tables, cacheBytes: tableCacheBytes, now, log, metrics }),
    network,
    starts,
    calendars,
    contention: new Contention(),
    solving: { routes, records, documents, jobs, map, documentStore: routeDocuments, tableStore: tables },
  };
  const keys = new Keys(recordStore(outbox, { name: 'key', format: 1, schema: keyRecordSchema }), services);
  const forget = (): void => {
    for (const cache of [records, keys, network, starts, calendars]) cache.forget();
  };
  const timetables = timetableStores(outbox, timetableStore(s3, bucketName), now);
  return { ...services, jobQueue, keys, timetables, forget, sweep: sweeper(services, outbox, backfill) };
}
