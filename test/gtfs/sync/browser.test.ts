import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { FeedTooLarge, readZip } from '../../../lib/gtfs/sync/browser.ts';
import { editionOf, feedOf, NOW } from './editions.ts';

const files = feedOf(['Kraków_7:15 A 7:15 B 8:00 C 9:00']);
const request = {
  seats: 3,
  days: 6,
  currency: 'EUR',
  now: NOW,
  fares: { name: 'fares.csv', bytes: Buffer.from('from;to;fare\nŁąka;B;3,50') },
};
const outlines = ({ routes }) => JSON.parse(JSON.stringify(routes.map(({ outline }) => outline)));
const expected = outlines(await editionOf(files, { ...request, farePerKm: undefined }));

test("bundled for a browser, a sync reads a zip and a fare table with nothing of Node's", async () => {
  const { outputFiles } = await build({
    entryPoints: ['lib/gtfs/sync/browser.ts'],
    bundle: true,
    platform: 'browser',
    globalName: 'sync',
    write: false,
  });
  const browser = {
    TextDecoder,
    TextEncoder,
    URL,
    URLSearchParams,
    crypto,
    structuredClone,
    setTimeout,
    performance,
    AbortController,
  };
  const sync = runInNewContext(`${outputFiles[0].text}; sync`, browser);
  const edition = await sync.readZip(zipSync(files), request);
  expect(outlines(edition)).toEqual(expected);
  const emptyService = async () => ({ status: 200, body: { items: [] } });
  expect(await sync.previewSync(emptyService, edition)).toMatchObject({
    routes: 1,
    runs: 1,
    departures: { created: 7 },
  });
});

test('a feed that is too large for a browser is sent to the command line, unread', async () => {
  const zip = zipSync({ ...files, 'stop_times.txt': new Uint8Array(21 * 2 ** 20) }, { level: 0 });
  const error = await readZip(zip, request).catch((error) => error);
  expect([error instanceof FeedTooLarge, error.message]).toEqual([true, expect.stringContaining('fareline sync')]);
});

test('a zip damaged anywhere gives the same routes or a message, never others', async () => {
  const property = fc.asyncProperty(fc.nat(), fc.integer({ min: 1, max: 255 }), async (at, bits) => {
    const zip = zipSync(files);
    zip[at % zip.length] ^= bits;
    await readZip(zip, request).then(
      ({ routes }) => expect(routes[0].outline.stops).toEqual(expected[0].stops),
      (error) => expect(error.name, error.message).toBe('InputError'),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});
