/** The one DynamoDB table, for the CDK construct and the local runner alike. Every key is a string. */
export const TABLE_SCHEMA = {
  partitionKey: 'pk',
  sortKey: 'sk',
  /** Epoch seconds. */
  timeToLive: 'ttl',
  /** For paged lists. It holds keys alone, so that a booking writes nothing to it. */
  listing: { name: 'listing', partitionKey: 'listPk', sortKey: 'listSk' },
} as const;
