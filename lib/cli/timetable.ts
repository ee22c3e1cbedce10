import type { Command } from 'commander';
import { InputError } from '../common/input-error.ts';
import type { TimetableRequest } from '../gtfs/timetable.ts';
import { formatDay } from '../text/clock.ts';
import { type FeedFlags, feedCommand, readFeed } from './feed.ts';
import { formatJson } from './json.ts';
import { dateOption } from './options.ts';

async function timetable(path: string, flags: FeedFlags & TimetableRequest): Promise<void> {
  if (flags.to < flags.from) {
    throw new InputError(`--to ${formatDay(flags.to)} is before --from ${formatDay(flags.from)}`);
  }
  const { readTimetable } = await import('../gtfs/timetable.ts');
  console.log(formatJson(await readFeed(path, flags, (feed) => readTimetable(feed, flags))));
}

export function addTimetableCommand(program: Command): void {
  feedCommand(program, 'timetable')
    .description('print the departures of a trip of a GTFS feed, as push --departures reads them')
    .requiredOption('--trip <id>', 'the trip_id')
    .requiredOption('--from <date>', 'the first service date, as YYYY-MM-DD', dateOption)
    .requiredOption('--to <date>', 'the last service date, which is included', dateOption)
    .option('--prefix <text>', "start each departure's id with this (default: the trip's id)")
    .action(timetable);
}
