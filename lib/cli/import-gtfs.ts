import { once } from 'node:events';
import type { Command } from 'commander';
import { InputError } from '../common/input-error.ts';
import type { Feed } from '../gtfs/feed.ts';
import type { ImportRequest } from '../gtfs/import-route.ts';
import { GTFS_LIMITS } from '../gtfs/limits.ts';
import { ROUTE_LIMITS } from '../route/limits.ts';
import { columns, printable } from '../text/columns.ts';
import { type FeedFlags, feedCommand, readFeed } from './feed.ts';
import { formatJson } from './json.ts';
import { currencyOption, daysOption, numberOption, repeatable } from './options.ts';

const COLUMNS = ['trip', 'line', 'service', 'departs', 'stops', 'from', 'to'];
/** On a terminal, columns are lined up over this many rows at a time. */
const PAGE_ROWS = 2_000;

async function printRows(rows: readonly string[][]): Promise<void> {
  const lines = process.stdout.isTTY ? columns(rows, () => true) : rows.map((row) => row.join('\t'));
  if (!process.stdout.write(lines.map((line) => `${line}\n`).join(''))) await once(process.stdout, 'drain');
}

async function printTrips(feed: Feed): Promise<void> {
  const { listTrips } = await import('../gtfs/trip-list.ts');
  const rows = [COLUMNS];
  for await (const trips of listTrips(feed)) {
    for (const { id, line, service, departs, stops, from, to } of trips) {
      rows.push([id, line, service, departs, String(stops), from, to].map(printable));
      if (rows.length === PAGE_ROWS) await printRows(rows.splice(0));
    }
  }
  if (rows.length > 0) await printRows(rows);
  feed.remark("For a trip's route, add --trip ID --seats N.");
}

async function importGtfs(path: string, flags: FeedFlags & Partial<ImportRequest> & { days: number }): Promise<void> {
  const { trip, seats } = flags;
  if (trip === undefined) return readFeed(path, flags, printTrips);
  if (seats === undefined) throw new InputError("--trip needs --seats, since a feed doesn't give the vehicle's size");
  const { importRoute } = await import('../gtfs/import-route.ts');
  console.log(formatJson(await readFeed(path, flags, (feed) => importRoute(feed, { ...flags, trip, seats }))));
  console.error('Replace the guesses with estimates from a sales log: fareline fit ROUTE LOG');
}

export function addImportGtfsCommand(program: Command): void {
  feedCommand(program, 'import-gtfs')
    .description('print a starting route for a trip of a GTFS feed; without --trip, list the trips')
    .option('--trip <id>', 'the trip_id to import')
    .option('--seats <count>', "the vehicle's seats", numberOption({ min: 1, max: ROUTE_LIMITS.seats, whole: true }))
    .option('--currency <code>', 'needed if the feed has no fares, or has them in several currencies', currencyOption)
    .option(
      '--fare <amount>',
      'the usual end-to-end fare, where the feed has none',
      numberOption({ min: 0.001, max: GTFS_LIMITS.fare }),
    )
    .option(
      '--clients <count>',
      'clients who ask about one departure, buyers or not (default: enough to fill it at the usual fares)',
      numberOption({ min: 0, max: ROUTE_LIMITS.expectedClients }),
    )
    .option('--days <count>', 'for how long a departure is on sale', daysOption, 90)
    .option('--stops <ids>', 'keep only these stops, as in A,B,C', repeatable)
    .option('--skip-stops <ids>', 'leave out these stops', repeatable)
    .addHelpText('after', `\nA feed may unpack to ${GTFS_LIMITS.unpackedBytes / 2 ** 30} GB.`)
    .action(importGtfs);
}
