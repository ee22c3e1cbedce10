// What each function may do with the data. The construct grants it, and the tests hold every call to it.

import { PREFIXES } from '../lib/aws/settings.ts';
import { TABLE_SCHEMA } from '../lib/aws/table-schema.ts';
import type { FunctionName } from './bundles.ts';

type Prefix = keyof typeof PREFIXES;

/** IAM actions on a `part` of the table or the bucket, which follows its ARN. */
export interface Grant {
  readonly on: 'table' | 'bucket';
  readonly part: string;
  readonly actions: readonly string[];
}

const onTable = (part: string, actions: readonly string[]): Grant => ({
  on: 'table',
  part,
  actions: actions.map((action) => `dynamodb:${action}`),
});

const onObjects = (action: string, prefixes: readonly Prefix[]): Grant[] =>
  prefixes.map((prefix) => ({ on: 'bucket', part: `/${PREFIXES[prefix]}*`, actions: [`s3:${action}`] }));

const LISTING = `/index/${TABLE_SCHEMA.listing.name}`;

/** Each function changes departures: the API on request, the solver for timetables, the scheduler in its sweep. */
const COMMON: readonly Grant[] = [
  onTable('', ['GetItem', 'BatchGetItem', 'Query', 'PutItem', 'BatchWriteItem', 'UpdateItem', 'DeleteItem']),
  // The scan puts the first release's departures on the timeline, and is made by whoever needs that first.
  onTable(LISTING, ['Query', 'Scan']),
  // Without it S3 answers 403 for a missing object, and a lost table would pass for a fault.
  { on: 'bucket', part: '', actions: ['s3:ListBucket'] },
];

export const GRANTS: Readonly<Record<FunctionName, readonly Grant[]>> = {
  api: [
    ...COMMON,
    ...onObjects('GetObject', ['routes', 'tables', 'network', 'timetables']),
    ...onObjects('PutObject', ['routes', 'network', 'timetables']),
  ],
  solver: [
    ...COMMON,
    ...['GetObject', 'PutObject', 'DeleteObject'].flatMap((action) =>
      onObjects(action, ['routes', 'tables', 'network', 'timetables']),
    ),
  ],
  scheduler: [...COMMON, onTable(`/index/${TABLE_SCHEMA.due.name}`, ['Query']), ...onObjects('GetObject', ['routes'])],
};
