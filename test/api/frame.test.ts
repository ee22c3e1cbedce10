import { describe, expect, test } from 'vitest';
import { KEYS, proxyEvent, smallRoute } from '../support/service.ts';
import { outcome, useShop } from '../support/shop.ts';

const shop = useShop();
const writes = () => shop.service.calls.filter(({ command }) => !/Get|Query/.test(command));

async function operations() {
  const { body } = await shop.service.request('GET', '/v1/openapi.json');
  return Object.entries(body.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, method: method.toUpperCase(), path })),
  );
}

describe('keys', () => {
  test('only health and the OpenAPI document are open, and every other endpoint checks the key that it documents', async () => {
    const open = [];
    for (const { method, path, security } of await operations()) {
      const target = path.replaceAll(/\{\w+\}/g, '1');
      const anonymous = await shop.service.request(method, target);
      if (security.length === 0) {
        expect(anonymous.status).toBe(200);
        open.push(path);
        continue;
      }
      expect(outcome(anonymous), `${method} ${path}`).toBe('401 unauthorized');
      const isForSales = security.some((scheme) => 'salesKey' in scheme);
      expect((await shop.service.sales(method, target)).status === 403, `${method} ${path}`).toBe(!isForSales);
    }
    expect(open.sort()).toEqual(['/v1/health', '/v1/openapi.json']);
  });

  test('of the routes, the sales key reads only the stops', async () => {
    const forSales = (await operations()).filter(
      ({ path, security }) => path.startsWith('/v1/routes') && security.some((scheme) => 'salesKey' in scheme),
    );
    expect(forSales.map(({ path }) => path)).toEqual(['/v1/routes/{id}/stops']);
  });

  test.each(['', 'Bearer', 'Bearer ', KEYS.admin, `Basic ${KEYS.admin}`, `Bearer ${KEYS.admin}x`, 'Bearer żółć'])(
    'the header "%s" is unauthorized, before storage is asked',
    async (Authorization) => {
      const answer = await shop.service.request('GET', '/v1/routes', undefined, { Authorization });
      expect(outcome(answer)).toBe('401 unauthorized');
      expect(answer.headers.get('www-authenticate')).toBe('Bearer');
      expect(shop.service.calls).toEqual([]);
    },
  );

  test("the header's name and scheme may have any case", async () => {
    const answer = await shop.service.request('GET', '/v1/routes', undefined, {
      authorization: `bearer ${KEYS.admin}`,
    });
    expect(answer.status).toBe(200);
  });

  test('no key reaches the log, wherever the caller put it', async () => {
    await shop.service.admin('GET', `/v1/routes?key=${KEYS.sales}`);
    await shop.service.request('GET', `/${KEYS.admin}`);
    await shop.service.admin('PUT', '/v1/routes/x', `{${KEYS.admin}`);
    expect(shop.service.logs.at(-1)).toMatchObject({ endpoint: '/v1/routes/:id', role: 'admin', status: 400 });
    expect(JSON.stringify(shop.service.logs)).not.toContain('key-of-the-tests');
  });
});

describe('problems', () => {
  test.each([
    ['GET', '/'],
    ['GET', '/v1/nothing'],
  ])('%s %s is not found, with or without a key', async (method, path) => {
    for (const { headers, body } of [
      await shop.service.request(method, path),
      await shop.service.admin(method, path),
    ]) {
      expect(headers.get('content-type')).toBe('application/problem+json');
      expect(headers.get('x-request-id')).toBeTruthy();
      expect(body).toEqual({ status: 404, code: 'not-found', title: 'Not found', detail: expect.any(String) });
    }
  });

  test.each([
    ['POST', '/v1/health', 'GET'],
    ['PATCH', '/v1/routes/small', 'GET, PUT, DELETE'],
    ['GET', '/v1/quotes', 'POST'],
  ])('%s %s is not allowed, and the answer lists %s', async (method, path, allowed) => {
    const answer = await shop.service.request(method, path);
    expect([outcome(answer), answer.headers.get('allow')]).toEqual(['405 method-not-allowed', allowed]);
  });

  test('every write refuses a field that it does not know, also one that needs no body', async () => {
    for (const { method, path } of (await operations()).filter(({ method }) => method !== 'GET')) {
      const { body } = await shop.service.admin(method, path.replaceAll(/\{\w+\}/g, '1'), { stray: 1 });
      expect(
        body.errors?.map((error) => error.path),
        `${method} ${path}`,
      ).toContain('stray');
    }
    expect(writes()).toEqual([]);
  });

  test('a storage fault is 503 with Retry-After, and only the log tells what it was', async () => {
    const error = new Error('arn:aws:dynamodb:secret-table is on fire');
    shop.service.intercept = () => Promise.reject(error);
    const answer = await shop.service.admin('GET', '/v1/routes/small');
    expect(outcome(answer)).toBe('503 unavailable');
    expect(answer.headers.get('retry-after')).toMatch(/^\d+$/);
    expect(answer.text).not.toMatch(/arn|fire/);
    expect(shop.service.logs).toContainEqual(expect.objectContaining({ level: 'error', error }));
    expect(shop.service.counts.faults).toBe(1);
    expect((await shop.service.request('GET', '/v1/health')).body).toEqual({ status: 'ok' });
  });

  test.each([
    [undefined, /is missing/],
    ['{"currency": ', /not valid JSON/],
    ['null', /must be a JSON object/],
    ['[]', /must be a JSON object/],
    [`${'['.repeat(100_000)}${']'.repeat(100_000)}`, /must be a JSON object/],
    [Buffer.from([0x7b, 0x22, 0xff, 0x22]), /UTF-8/],
  ])('malformed body %# is an invalid request, and changes nothing', async (body, message) => {
    const answer = await shop.service.admin('PUT', '/v1/routes/small', body);
    expect(outcome(answer)).toBe('400 invalid-request');
    expect(answer.body.errors).toEqual([{ path: '', message: expect.stringMatching(message) }]);
    expect(writes()).toEqual([]);
  });

  test.each([
    ['/v1/routes/-a', 'id'],
    [`/v1/routes/${'a'.repeat(65)}`, 'id'],
    ['/v1/routes/__proto__', 'id'],
    ['/v1/routes/a%2Fb', 'id'],
    ['/v1/routes/a%0A', 'id'],
    ['/v1/routes/%E0%A4%A', 'id'],
    ['/v1/routes/small#', 'id'],
    ['/v1/routes/small/revisions/1.5', 'revision'],
    ['/v1/routes?limit=0', 'limit'],
    ['/v1/routes?limit=101', 'limit'],
    ['/v1/routes?limit=ten', 'limit'],
    ['/v1/routes?limit=1&limit=2', 'limit'],
    ['/v1/routes?cursor=nonsense', 'cursor'],
    [`/v1/routes?cursor=${Buffer.from('[1,"routes",{}]').toString('base64url')}`, 'cursor'],
  ])('GET %s names the %s', async (target, path) => {
    const answer = await shop.service.admin('GET', target);
    expect(outcome(answer)).toBe('400 invalid-request');
    expect(answer.body.errors.map((error) => error.path)).toEqual([path]);
  });

  test('a route may have 4 MB to the byte, and other bodies 1 MB', async () => {
    const padded = (bytes) => JSON.stringify(smallRoute()).padEnd(bytes);
    expect(outcome(await shop.service.admin('PUT', '/v1/routes/big', padded(4 * 2 ** 20 + 1)))).toBe('413 too-large');
    expect(outcome(await shop.service.sales('POST', '/v1/quotes', padded(2 ** 20 + 1)))).toBe('413 too-large');
    expect(shop.service.calls).toEqual([]);
    expect(outcome(await shop.service.admin('PUT', '/v1/routes/big', padded(4 * 2 ** 20)))).toBe('202');
  });
});

describe('requests as they come', () => {
  const json = JSON.stringify(smallRoute({ name: 'Łódź' }));

  test.each([
    ["curl's form type", json, { 'Content-Type': 'application/x-www-form-urlencoded' }],
    ['no type', json, {}],
    ['a byte-order mark', `\uFEFF${json}`, { 'Content-Type': 'application/json; charset=utf-8' }],
    ['UTF-16', Buffer.from(`\uFEFF${json}`, 'utf16le'), {}],
  ])('a body with %s is read as JSON', async (_, body, headers) => {
    const { revision } = (await shop.service.admin('PUT', '/v1/routes/untidy', body, headers)).body;
    expect((await shop.service.admin('GET', '/v1/routes/untidy')).body).toMatchObject({
      revision,
      route: { name: 'Łódź' },
    });
  });

  test("behind a custom domain's base path, the answer carries the gateway's request id", async () => {
    const event = { ...proxyEvent('GET', '/v1/health'), path: '/fares/v1/health' };
    const { statusCode, multiValueHeaders } = await shop.service.api(event);
    expect(statusCode).toBe(200);
    expect(multiValueHeaders['x-request-id']).toEqual([event.requestContext.requestId]);
  });

  test('a body on a GET, a trailing slash and an empty cursor do no harm', async () => {
    expect((await shop.service.admin('GET', '/v1/routes/?cursor=', '{}')).status).toBe(200);
  });
});

describe('the OpenAPI document', () => {
  test('names each operation once, and every reference in it leads somewhere', async () => {
    const { body, text } = await shop.service.request('GET', '/v1/openapi.json');
    const names = (await operations()).map(({ operationId }) => operationId);
    expect(new Set(names).size).toBe(names.length);
    const references = [...text.matchAll(/"#\/components\/schemas\/(\w+)"/g)].map(([, name]) => name);
    expect(new Set(references)).toEqual(new Set(Object.keys(body.components.schemas)));
  });

  test("gives a route's limits, and the problems of its upload", async () => {
    const { body } = await shop.service.request('GET', '/v1/openapi.json');
    expect(body.components.schemas.Route).toMatchObject({
      additionalProperties: false,
      properties: { stops: { maxItems: 64 }, vehicle: { properties: { seats: { maximum: 1000 } } } },
    });
    const { responses } = body.paths['/v1/routes/{id}'].put;
    expect(Object.keys(responses)).toEqual(['202', '400', '401', '403', '409', '412', '413', '503']);
    expect(responses[409].description).toContain('route-in-use');
    expect(Object.keys(responses[409].content)).toEqual(['application/problem+json']);
    expect(body.paths['/v1/routes'].get.parameters).toContainEqual(
      expect.objectContaining({ name: 'limit', required: false, schema: expect.objectContaining({ maximum: 100 }) }),
    );
  });
});
