import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect, test } from 'vitest';
import { behindGateway } from '../../support/http.ts';

const faults = [];
const { url, close } = await behindGateway(
  async (event) => {
    if (event.path === '/slow') await sleep(1_500);
    const { character, count } = event.queryStringParameters ?? {};
    if (count) return { statusCode: 200, body: character.repeat(count) };
    if (event.path === '/crash') throw new Error('a secret of the inside');
    return { statusCode: 200, body: Buffer.from(JSON.stringify(event)).toString('base64'), isBase64Encoded: true };
  },
  { timeoutSeconds: 1, onFault: (message) => faults.push(message) },
);
afterAll(close);

test('a request becomes the proxy event of a REST API', async () => {
  const body = Buffer.from([0xff, 0xfe, 0x7b, 0x00]);
  const response = await fetch(`${url}/v1/a%2Fb?x=1&x=%2B2&constructor=3`, {
    method: 'PUT',
    body,
    headers: { 'If-Match': '"1"' },
  });
  expect(await response.json()).toMatchObject({
    httpMethod: 'PUT',
    resource: '/{proxy+}',
    path: '/v1/a%2Fb',
    pathParameters: { proxy: 'v1/a%2Fb' },
    headers: { 'If-Match': '"1"' },
    queryStringParameters: { x: '+2', constructor: '3' },
    multiValueQueryStringParameters: { x: ['1', '+2'] },
    body: '//57AA==',
    isBase64Encoded: true,
    requestContext: { stage: 'live', path: '/live/v1/a%2Fb' },
  });
});

test.each([
  ['of known length', () => Buffer.alloc(12e6)],
  ['only with the rest of its event', () => Buffer.alloc(4.5 * 2 ** 20)],
  ['in chunks', () => new Blob([Buffer.alloc(12e6)]).stream()],
])('a body too large for Lambda, %s, gets 413', async (_, body) => {
  const response = await fetch(`${url}/v1/routes/a`, { method: 'PUT', body: body(), duplex: 'half' });
  expect([response.status, (await response.json()).code]).toEqual([413, 'too-large']);
});

test.each([
  ['a', 6_290_000, 200],
  ['a', 6_292_000, 503],
  ['"', 3_200_000, 503],
  ['ł', 3_200_000, 503],
])("an answer of %s × %i, whose JSON must fit Lambda's 6 MB, gives %i", async (character, count, status) => {
  faults.length = 0;
  const response = await fetch(`${url}/large?${new URLSearchParams({ character, count })}`);
  await response.arrayBuffer();
  expect([response.status, faults]).toEqual([status, status === 200 ? [] : [expect.stringContaining('6 MB')]]);
});

test('a request that takes too long gets 503, and its late answer does no harm', async () => {
  const response = await fetch(`${url}/slow`);
  expect([response.status, (await response.json()).code]).toEqual([503, 'unavailable']);
  await sleep(600);
  expect((await fetch(`${url}/quick`)).status).toBe(200);
});

test('a URL longer than the gateway takes gets 400', async () => {
  expect((await fetch(`${url}/v1/routes?cursor=${'a'.repeat(10_240)}`)).status).toBe(400);
});

test('a function that crashes gives a 503 that tells nothing of the inside', async () => {
  const response = await fetch(`${url}/crash`);
  expect(response.status).toBe(503);
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'content-type': 'application/problem+json',
    'retry-after': '1',
  });
  expect(await response.text()).not.toContain('secret');
});
