// What the console needs to sync a feed. Nothing that this imports may need Node.
import { InputError } from '../../common/input-error.ts';
import { webEncoding } from '../../text/lines.ts';
import { Feed } from '../feed.ts';
import { GTFS_LIMITS } from '../limits.ts';
import { zipFiles } from '../zip-bytes.ts';
import { type Edition, type EditionRequest, readEdition } from './edition.ts';

export type { Edition } from './edition.ts';
export type { Send } from './service.ts';
export { type Outcome, previewSync, runSync } from './sync.ts';

export class FeedTooLarge extends InputError {
  constructor() {
    const limit = `${GTFS_LIMITS.browserBytes / 2 ** 20} MB unpacked`;
    super(`is too large for a browser, which reads timetables of up to ${limit}; put it on sale with fareline sync`);
  }
}

/** `encoding` is the feed's code page, such as `windows-1250`, if it isn't in Unicode. */
export async function readZip(zip: Uint8Array, request: EditionRequest, encoding?: string): Promise<Edition> {
  const feed = new Feed(zipFiles(zip), { encoding: encoding === undefined ? undefined : webEncoding(encoding) });
  if (feed.unpackedBytes > GTFS_LIMITS.browserBytes) throw new FeedTooLarge();
  return readEdition(feed, request);
}
