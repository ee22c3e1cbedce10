// What the first release wrote: see write-samples.ts. The samples are never written again.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { unzipSync } from 'fflate';
import { scratchFolder } from '../support/serve.ts';

export const SAMPLES = fileURLToPath(new URL('samples', import.meta.url));

/** A minute after the data folder was left. Its quotes last nine minutes more, and its hold 59. */
export const WRITTEN_AT = Date.parse('2030-01-01T00:00:00Z');

export const KEYS = { admin: 'admin-key-of-the-tests', sales: 'sales-key-of-the-tests' };
export const SECRETS = {
  'admin-key': KEYS.admin,
  'sales-key': KEYS.sales,
  'signing-secret': 'signing-secret-of-the-tests',
};

export const sample = (name) => JSON.parse(readFileSync(join(SAMPLES, `${name}.json`), 'utf8'));

/** What S3 sent to the first release's solver for a new object. */
export const objectCreatedEvent = (key) => ({
  Records: [
    { eventSource: 'aws:s3', eventName: 'ObjectCreated:Put', s3: { bucket: { name: 'fareline' }, object: { key } } },
  ],
});

/** A fresh copy of the data folder. */
export function releasedFolder() {
  const folder = scratchFolder();
  for (const [name, bytes] of Object.entries(unzipSync(readFileSync(join(SAMPLES, 'data.zip'))))) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  return folder;
}
