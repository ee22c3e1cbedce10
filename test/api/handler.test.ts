import { afterAll, expect, test } from 'vitest';
import { KEYS, proxyEvent, smallRoute, startService } from '../support/service.ts';

const service = await startService();
afterAll(() => service.close());
const AS_ADMIN = { Authorization: `Bearer ${KEYS.admin}` };

test('an event with single values and a plain body is read, and answered with single values', async () => {
  const single = ({ multiValueHeaders: _, multiValueQueryStringParameters: __, ...event }) => event;
  const body = JSON.stringify(smallRoute({ name: 'Łódź' }));
  await service.api({ ...single(proxyEvent('PUT', '/v1/routes/plain', '', AS_ADMIN)), body, isBase64Encoded: false });
  const answer = await service.api(single(proxyEvent('GET', '/v1/routes?limit=1', undefined, AS_ADMIN)));
  expect(answer.headers['content-type']).toMatch(/^application\/json/);
  expect(JSON.parse(answer.body).items).toMatchObject([{ id: 'plain', name: 'Łódź' }]);
});

test('a header in any script does no harm, and a key in one is unauthorized', async () => {
  expect((await service.admin('GET', '/v1/routes', undefined, { 'User-Agent': 'żółw \ud83d\n' })).status).toBe(200);
  expect((await service.request('GET', '/v1/routes', undefined, { Authorization: 'Bearer żółw' })).status).toBe(401);
});

test.each([
  ['TRACE', {}, 'method-not-allowed'],
  ['GET', { 'no name': 'x' }, 'invalid-request'],
])('%s with the headers %j, gets %s', async (method, headers, code) => {
  expect((await service.request(method, '/v1/health', undefined, headers)).body.code).toBe(code);
});

test('HEAD is answered without a body', async () => {
  expect(await service.request('HEAD', '/v1/health')).toMatchObject({ status: 200, text: '' });
});

test("another instance's change shows as soon as the gateway's count has moved", async () => {
  const other = service.newInstance();
  const { id, key } = (await other.admin('POST', '/v1/keys', { name: 'till', role: 'viewer' })).body;
  const read = async (changes) => {
    const event = proxyEvent('GET', '/v1/routes', undefined, { Authorization: `Bearer ${key}` });
    return (await service.api({ ...event, stageVariables: { changes } })).statusCode;
  };
  expect(await read('1')).toBe(200);
  await other.admin('DELETE', `/v1/keys/${id}`);
  expect([await read('1'), await read('2')]).toEqual([200, 401]);
});
