import { createHash } from 'node:crypto';
import { afterAll, expect, test } from 'vitest';
import { startService } from '../support/service.ts';

const service = await startService();
afterAll(() => service.close());

test.each(['/console', '/console/'])('%s needs no key, and refers to no other file', async (path) => {
  const { status, headers, text } = await service.request('GET', path);
  expect(status).toBe(200);
  expect(headers.get('content-type')).toMatch(/^text\/html/);
  const markup = text.replace(/<script type="module">.*<\/script>/s, '');
  expect(markup).not.toMatch(/(src=|href=|url\()(?!["']?data:)|@import/);
});

test("the policy admits the page's own script and stylesheet, and nothing from elsewhere", async () => {
  const { headers, text } = await service.request('GET', '/console');
  const hashOf = (tag) => {
    const [, content] = new RegExp(`<${tag}[^>]*>(.*?)</${tag}>`, 's').exec(text);
    return `'sha256-${createHash('sha256').update(content).digest('base64')}'`;
  };
  const policy = headers.get('content-security-policy');
  expect(policy).not.toMatch(/unsafe|\*/);
  expect(policy.split('; ')).toEqual(
    expect.arrayContaining([
      "default-src 'none'",
      `script-src 'self' ${hashOf('script')}`,
      `style-src ${hashOf('style')}`,
      "frame-ancestors 'none'",
    ]),
  );
});

test('a browser that has the page already is not sent it again', async () => {
  const { headers } = await service.request('GET', '/console');
  const again = await service.request('GET', '/console', undefined, { 'If-None-Match': headers.get('etag') });
  expect(again).toMatchObject({ status: 304, text: '' });
  expect((await service.request('GET', '/console', undefined, { 'If-None-Match': '"older"' })).status).toBe(200);
});

test('the reader of feeds is a script of its own, and no answer of the API can pass for one', async () => {
  const [page, reader, health] = await Promise.all(
    ['/console', '/console/feed-reader.js', '/v1/health'].map((path) => service.request('GET', path)),
  );
  expect(reader.headers.get('content-type')).toMatch(/^text\/javascript/);
  expect([page, reader].map(({ text }) => text.includes('stop_times.txt'))).toEqual([false, true]);
  expect(health.headers.get('x-content-type-options')).toBe('nosniff');
});
