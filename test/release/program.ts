// A program that uses every field of the first release's types. It is only compiled.
import type { Stack } from 'aws-cdk-lib';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import { InputError, type Issue, loadPricer, type Offer, type Route, solve, type TableSummary } from 'fareline';
import { Fareline } from 'fareline/infra';

const route: Route = {
  currency: 'EUR',
  timeZone: 'Europe/Warsaw',
  stops: [{ id: 'A' }, { id: 'B' }],
  vehicle: { seats: 2 },
  relations: [{ from: 'A', to: 'B', popularity: 1, acceptance: [{ price: 10, probability: 1 }] }],
  demand: [{ hoursBefore: 10, perHour: 1 }],
};
const solved = await solve(route, { onProgress: (share) => share.toFixed(), signal: AbortSignal.timeout(1_000) });
const pricer = await loadPricer(solved.toBytes());

const sold = [{ from: 'A', to: 'B', seats: 1 }];
const offer: Offer = pricer.offer({
  from: 'A',
  to: 'B',
  hoursBefore: 1,
  seats: 1,
  sold,
  demandFactor: 1,
  capacity: 2,
  minPrice: 1,
  maxPrice: 20,
});
export const figures: number[] = offer.available
  ? [offer.price, offer.probability, offer.opportunityCost, offer.expectedClients]
  : [{ 'sold-out': 0, protected: 1 }[offer.reason]];

const { occupancy, method, states, expectedClients }: TableSummary = pricer.summary;
export const summary: [string, 'poisson' | 'continuous', number, number] = [
  occupancy.kind,
  method,
  states,
  expectedClients,
];
export const profits: number[] = [pricer.expectedProfit({ clients: 1 }), pricer.expectedProfit({ sold, clients: 1 })];

const issue: Issue = { path: 'stops', message: 'is missing' };
export const issues: readonly Issue[] = new InputError([issue], { source: 'route.json', cause: null }).issues;

export function deploy(stack: Stack) {
  const { url, restApi, adminKey, salesKey, table, bucket, alarmTopic } = new Fareline(stack, 'Prices', {
    alarmEmail: 'ops@example.com',
    requestsPerSecond: 100,
    quoteSeconds: 600,
    logRetention: RetentionDays.ONE_WEEK,
    existingTableName: 'table',
    existingBucketName: 'bucket',
  });
  const secrets = [adminKey.secretArn, salesKey.secretArn];
  return [url, restApi.restApiId, ...secrets, table.tableName, bucket.bucketName, alarmTopic.topicArn];
}
