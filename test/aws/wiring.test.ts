import { PutItemCommand } from '@aws-sdk/client-dynamodb';
import { afterEach, expect, test, vi } from 'vitest';
import { apiHandler } from '../../lib/api/handler.ts';
import { readSettings } from '../../lib/aws/settings.ts';
import { wireServices } from '../../lib/aws/wiring.ts';
import { METRIC_DIMENSION, METRIC_NAMESPACE, METRICS } from '../../lib/common/telemetry.ts';
import { KEYS, proxyEvent } from '../support/service.ts';
import { outcome, useShop } from '../support/shop.ts';

const shop = useShop();

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

test('requests that overlap each log JSON under their own id, and metrics in the embedded format', async () => {
  const { id } = await shop.open();
  const handler = apiHandler(wireServices({ ...shop.service.env, FARELINE_SERVICE: 'north' }));
  const headers = { Authorization: `Bearer ${KEYS.sales}` };
  const quote = proxyEvent('POST', '/v1/quotes', { departure: id, from: 'A', to: 'C' }, headers);
  const missing = proxyEvent('GET', '/v1/routes/absent/stops', undefined, headers);
  const lines = [];
  vi.spyOn(process.stdout, 'write').mockImplementation((line) => lines.push(JSON.parse(line)) > 0);
  await Promise.all([quote, missing].map(handler));

  const lineOf = (event) => lines.find(({ requestId }) => requestId === event.requestContext.requestId);
  expect(lineOf(quote)).toMatchObject({ level: 'INFO', service: 'north', endpoint: '/v1/quotes', status: 200 });
  expect(lineOf(missing)).toMatchObject({ id: 'absent', status: 404, code: 'not-found' });
  expect(lines.filter((line) => line._aws)).toMatchObject([
    {
      _aws: { CloudWatchMetrics: [{ Namespace: METRIC_NAMESPACE, Dimensions: [[METRIC_DIMENSION]] }] },
      [METRIC_DIMENSION]: 'north',
      [METRICS.quotes]: 1,
    },
  ]);
});

test('on Lambda, requests that come in turn each log under their own id and count only their own quote', async () => {
  const { id } = await shop.open();
  const handler = apiHandler(wireServices({ ...shop.service.env, AWS_LAMBDA_FUNCTION_NAME: 'api' }));
  const headers = { Authorization: `Bearer ${KEYS.sales}` };
  const events = [1, 2].map(() => proxyEvent('POST', '/v1/quotes', { departure: id, from: 'A', to: 'C' }, headers));
  const lines = [];
  vi.spyOn(process.stdout, 'write').mockImplementation((line) => lines.push(JSON.parse(line)) > 0);
  for (const event of events) await handler(event);

  expect(lines.map((line) => line.requestId ?? line[METRICS.quotes])).toEqual(
    events.flatMap(({ requestContext }) => [1, requestContext.requestId]),
  );
});

test('clients of the local servers ignore AWS_PROFILE', async () => {
  for (const [name, value] of Object.entries(shop.service.storage.environment)) vi.stubEnv(name, value);
  vi.stubEnv('AWS_PROFILE', 'production');
  expect(outcome(await shop.service.newInstance().admin('GET', '/v1/routes/small'))).toBe('200');
});

test("a newer Fareline's route is neither read nor overwritten", async () => {
  const { dynamoDb, tableName: TableName } = shop.service.storage;
  const Item = { pk: { S: 'route#future' }, sk: { S: 'route' }, format: { N: '3' } };
  await dynamoDb.send(new PutItemCommand({ TableName, Item }));
  expect(outcome(await shop.service.admin('DELETE', '/v1/routes/future'))).toBe('503 unavailable');
  expect(shop.service.logs.findLast(({ error }) => error).error.message).toMatch(/needs a newer Fareline/);
});

test.each(['0', '-5', '1.5', 'ten', '86401'])('a quote cannot live for %s seconds', (seconds) => {
  expect(() => readSettings({ ...shop.service.env, FARELINE_QUOTE_SECONDS: seconds })).toThrow(
    /^FARELINE_QUOTE_SECONDS: /,
  );
});
