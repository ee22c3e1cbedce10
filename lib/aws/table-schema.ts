/** The one DynamoDB table, for the CDK construct and the local runner alike. Every key is a string. */
export const TABLE_SCHEMA = {
  partitionKey: 'pk',
  sortKey: 'sk',
  /** Epoch seconds. */
  timeToLive: 'ttl',
  /** For paged lists. It holds keys alone, so that a booking writes nothing to it. */
  listing: { name: 'listing', partitionKey: 'listPk', sortKey: 'listSk' },
  /** For the sweep. Only an item with unfinished work has these attributes, so the index is nearly empty. */
  due: { name: 'due', partitionKey: 'duePk', sortKey: 'dueSk' },
} as const;

/** All are global, and hold keys alone. CloudFormation adds one index an update, so a release may add only one. */
export const INDEXES = [TABLE_SCHEMA.listing, TABLE_SCHEMA.due] as const;
