// Rotation, through the real SDK client and a Secrets Manager that knows one call.
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { closeServer, listenOnLoopback } from '../../infra/local/loopback.ts';
import { SECRET_ENV } from '../../lib/aws/settings.ts';
import { START } from '../support/service.ts';
import { MINUTE, outcome, useShop } from '../support/shop.ts';

const shop = useShop();
let secrets = {};
let isDown = false;
let endpoint = '';

const server = createServer(async (request, response) => {
  const { SecretId, VersionStage } = await json(request);
  const version = secrets[SecretId][VersionStage];
  const error = { __type: isDown ? 'AccessDeniedException' : 'ResourceNotFoundException' };
  response.writeHead(version && !isDown ? 200 : 400).end(JSON.stringify(version && !isDown ? version : error));
});

function rotate(name, SecretString) {
  const AWSCURRENT = { SecretString, CreatedDate: shop.service.clock.now / 1000 };
  secrets[name] = { AWSCURRENT, AWSPREVIOUS: secrets[name]?.AWSCURRENT };
}

function newInstance() {
  const arns = Object.entries(SECRET_ENV).map(([name, { arn }]) => [arn, name]);
  return shop.service.newInstance({ AWS_ENDPOINT_URL_SECRETS_MANAGER: endpoint, ...Object.fromEntries(arns) });
}

const tryKey = async (api, key) =>
  outcome(await api.request('GET', '/v1/routes/small/stops', undefined, { Authorization: `Bearer ${key}` }));
const post = (api, path, body) => api.request('POST', path, body, { Authorization: 'Bearer sales-1' });
const lookups = (api) => api.calls.filter(({ service }) => service === 'secretsManager').length;

beforeAll(async () => {
  endpoint = await listenOnLoopback(server);
});
afterAll(() => closeServer(server));
beforeEach(() => {
  [secrets, isDown] = [{}, false];
  for (const name of Object.keys(SECRET_ENV)) rotate(name, `${name}-1`);
  shop.service.clock.now = START + 10 * MINUTE;
});

test('a warm instance takes a rotated key within 5 s, and the one before it until that is withdrawn', async () => {
  const api = newInstance();
  expect(await tryKey(api, 'sales-1')).toBe('200');
  rotate('sales', 'sales-2\n');
  shop.service.clock.now += 5_000;
  expect([await tryKey(api, 'sales-2'), await tryKey(api, 'sales-1')]).toEqual(['200', '200']);
  secrets.sales.AWSPREVIOUS = undefined;
  shop.service.clock.now += 5 * MINUTE;
  expect([await tryKey(api, 'sales-2'), await tryKey(api, 'sales-1')]).toEqual(['200', '401 unauthorized']);
});

test('good keys cost no look-up while warm, and a run of bad ones costs as much as one', async () => {
  const api = newInstance();
  await tryKey(api, 'admin-1');
  const once = lookups(api);
  shop.service.clock.now += 4 * MINUTE;
  await tryKey(api, 'sales-1');
  expect(lookups(api)).toBe(once);
  await Promise.all(Array.from({ length: 20 }, (_, i) => tryKey(api, `bad-${i}`)));
  expect(lookups(api)).toBe(2 * once);
});

test('at every moment of a rotation, any instance books what any other has quoted', async () => {
  const instances = [newInstance()];
  const quoteAndBook = async () => {
    for (const quoting of instances) {
      for (const booking of instances) {
        const { id } = await shop.open();
        const { quote } = (await post(quoting, '/v1/quotes', { departure: id, from: 'A', to: 'C' })).body;
        expect(outcome(await post(booking, '/v1/bookings', { quote }))).toBe('201');
      }
    }
  };
  await quoteAndBook();
  rotate('signing', 'signing-2');
  instances.unshift(newInstance());
  for (const waitMs of [0, MINUTE, 5 * MINUTE]) {
    shop.service.clock.now += waitMs;
    await quoteAndBook();
  }
  for (const { services } of instances) expect(await services.secrets.signing()).toBe('signing-2');
});

test('with Secrets Manager down a warm instance goes on, and a cold one answers 503 until it is back', async () => {
  const [warm, cold] = [newInstance(), newInstance()];
  await tryKey(warm, 'sales-1');
  isDown = true;
  shop.service.clock.now += 10 * MINUTE;
  expect([await tryKey(warm, 'sales-1'), await tryKey(cold, 'sales-1')]).toEqual(['200', '503 unavailable']);
  isDown = false;
  expect(await tryKey(cold, 'sales-1')).toBe('200');
});

test('keys in the environment rotate too', async () => {
  const api = shop.service.newInstance({ FARELINE_SALES_KEY: 'new', FARELINE_SALES_KEY_PREVIOUS: 'old' });
  expect(await Promise.all(['new', 'old', 'older'].map((key) => tryKey(api, key)))).toEqual([
    '200',
    '200',
    '401 unauthorized',
  ]);
});
