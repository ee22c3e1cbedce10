import { InputError } from '../common/input-error.ts';
import { detached } from '../text/lines.ts';
import type { Feed } from './feed.ts';

/** An in-seat transfer: the vehicle runs on as another trip, and its passengers stay on board. */
export interface Link {
  readonly from: string;
  readonly to: string;
}

const IN_SEAT = 4;

/** Each wanted link once. Trips can be sold without them, so a file that can't be read only gets a remark. */
export async function readLinks(feed: Feed, isWanted: (link: Link) => boolean): Promise<Link[]> {
  const links = new Map<string, Link>();
  try {
    await feed.scan('transfers.txt', (row) => {
      const [from, to] = [row.raw('from_trip_id'), row.raw('to_trip_id')];
      if (Number(row.given('transfer_type')) !== IN_SEAT || !from || !to || !isWanted({ from, to })) return;
      links.set(JSON.stringify([from, to]), { from: detached(from), to: detached(to) });
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    feed.remark(`Note: trips that run on as others may be missed: ${error.message}`);
  }
  return [...links.values()];
}
