import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { KEYS, scratchFolder, spawnBuilt, startServe } from '../support/serve.ts';

const scratch = scratchFolder();
afterAll(() => rmSync(scratch, { recursive: true }));

const EXAMPLE = 'krakow-zakopane';

async function pasteCurlLines(stdout, env = {}) {
  const answers = [];
  for (const line of stdout.match(/^curl .*/gm)) {
    answers.push(
      JSON.parse((await promisify(execFile)('sh', ['-c', line], { env: { PATH: process.env.PATH, ...env } })).stdout),
    );
  }
  return answers;
}

async function refusal(env) {
  const { ended } = await spawnBuilt(['serve'], { PORT: '0', FARELINE_DATA: join(scratch, 'refused'), ...env });
  const { code, stdout, stderr } = await ended;
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr.trim().split('\n')).toHaveLength(1);
  return stderr;
}

describe('on a first start with no keys given', () => {
  const folder = join(scratch, 'first');
  const secret = (name) => join(folder, 'secrets', name);
  const key = (name) => readFileSync(secret(name), 'utf8').trim();
  let server: Awaited<ReturnType<typeof startServe>>;
  beforeAll(async () => {
    // An AWS profile of the user's must have no say.
    server = await startServe(folder, {
      FARELINE_ADMIN_KEY: undefined,
      FARELINE_SALES_KEY: undefined,
      AWS_PROFILE: 'absent',
    });
    await server.welcomed();
  });
  afterAll(() => server.stop());

  test('the printed curl lines repeat the quote and book it', async () => {
    const printed = JSON.parse(/^\{.*/m.exec(server.output.stdout)[0]);
    const [quote, booking] = await pasteCurlLines(server.output.stdout);
    expect(quote).toMatchObject({ available: true, from: 'krakow', to: 'zakopane' });
    expect(booking).toMatchObject({ status: 'confirmed', price: printed.price });
  });

  test('the terminal tells of the console and the admin key, and has no logs or warnings', () => {
    expect(server.output.stdout).toMatch(/^listening on http:\/\/127\.0\.0\.1:\d+\n\nA quote .*Kraków → Zakopane/);
    expect(server.output.stdout).not.toContain('"level"');
    expect(server.output.stderr.trim().split('\n')).toEqual([
      `Console:    ${server.url}/console`,
      `Admin key:  cat ${secret('admin-key')}`,
      `Log:        ${join(folder, 'service.log')}`,
      expect.stringContaining('Ctrl+C'),
    ]);
  });

  test('the printed address, opened in a browser, leads to the console', async () => {
    const response = await fetch(server.url, { headers: { accept: 'text/html' } });
    expect([response.status, response.url]).toEqual([200, `${server.url}/console`]);
  });

  test('only their owner can read the secrets', () => {
    const modes = ['admin-key', 'sales-key', 'signing-secret'].map((name) => statSync(secret(name)).mode & 0o777);
    expect(modes).toEqual([0o600, 0o600, 0o600]);
  });

  test('a second serve on the same folder is refused, and the first goes on', async () => {
    expect(await refusal({ FARELINE_DATA: folder })).toContain('already in use by another "fareline serve"');
    expect((await server.call('GET', '/v1/routes', undefined, key('admin-key'))).status).toBe(200);
  });

  test('a port that is taken is refused', async () => {
    const { port } = new URL(server.url);
    expect(await refusal({ PORT: port })).toContain(`port ${port} is already in use; set PORT`);
  });

  test('a key is rotated while the service runs, and the old one works meanwhile', async () => {
    const old = key('sales-key');
    writeFileSync(secret('sales-key.previous'), old);
    writeFileSync(secret('new'), 'rotated\n');
    renameSync(secret('new'), secret('sales-key'));
    const status = async (sales) => (await server.call('GET', `/v1/routes/${EXAMPLE}/stops`, undefined, sales)).status;
    await expect.poll(() => status('rotated'), { timeout: 30_000, interval: 250 }).toBe(200);
    expect(await status(old)).toBe(200);
  });
});

test('keys from the environment are never printed or stored, and the curl lines name the variable', async () => {
  const folder = join(scratch, 'given');
  const server = await startServe(folder, { FARELINE_QUOTE_SECONDS: '3600' });
  onTestFinished(() => server.stop());
  await server.welcomed();
  const [quote, booking] = await pasteCurlLines(server.output.stdout, KEYS);
  expect(Date.parse(quote.expiresAt) - Date.now()).toBeGreaterThan(3_000_000);
  expect(booking.status).toBe('confirmed');

  const { code, stdout, stderr } = await server.stop('SIGINT');
  expect(code).toBe(0);
  const files = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  const everything = [
    stdout,
    stderr,
    ...files.filter((file) => statSync(file).isFile()).map((file) => readFileSync(file, 'latin1')),
  ].join();
  expect(everything).toContain('"requestId"');
  for (const key of Object.values(KEYS)) expect(everything).not.toContain(key);
});

test.each([
  [{ PORT: '80a' }, 'PORT: is "80a"; it must be a whole number from 0 to 65535'],
  [{ FARELINE_QUOTE_SECONDS: '0' }, 'FARELINE_QUOTE_SECONDS: is "0"; it must be a whole number of seconds'],
  [{ FARELINE_EXAMPLE: 'no' }, 'FARELINE_EXAMPLE: is "no"; it must be "none"'],
  [{ FARELINE_ADMIN_KEY: 'same', FARELINE_SALES_KEY: 'same' }, 'the two must differ'],
  [{ FARELINE_DATA: join(process.execPath, 'data') }, 'cannot be the data folder: part of its path is a file'],
])('%o is refused with its cause', async (env, message) => {
  expect(await refusal(env)).toContain(message);
});

test('a data folder of a newer version is refused and left as it is', async () => {
  const folder = join(scratch, 'newer');
  mkdirSync(folder);
  writeFileSync(join(folder, 'fareline.json'), '{"version":3}');
  expect(await refusal({ FARELINE_DATA: folder })).toContain('newer version of Fareline');
  expect(readFileSync(join(folder, 'fareline.json'), 'utf8')).toBe('{"version":3}');
});
