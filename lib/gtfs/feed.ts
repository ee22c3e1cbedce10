import { posix } from 'node:path';
import { InputError, show } from '../common/input-error.ts';
import { namedEncoding } from '../text/code-pages.ts';
import { GTFS_LIMITS } from './limits.ts';
import type { Row } from './row.ts';
import { openSource, type SourceFile } from './source.ts';
import { rowBatches, type TableRequest } from './table.ts';

export const WEEKDAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'];

/** The files that Fareline reads, each with the columns that it can't do without. */
const COLUMNS = {
  'agency.txt': ['agency_timezone'],
  'routes.txt': ['route_id'],
  'trips.txt': ['trip_id', 'route_id', 'service_id'],
  'stops.txt': ['stop_id'],
  'stop_times.txt': ['trip_id', 'stop_id', 'stop_sequence'],
  'calendar.txt': ['service_id', ...WEEKDAYS, 'start_date', 'end_date'],
  'calendar_dates.txt': ['service_id', 'date', 'exception_type'],
  'frequencies.txt': ['trip_id', 'start_time', 'end_time', 'headway_secs'],
  'fare_attributes.txt': ['fare_id', 'price', 'currency_type'],
  'fare_rules.txt': ['fare_id'],
} satisfies Record<string, string[]>;

type FileName = keyof typeof COLUMNS;

const NEEDED: readonly FileName[] = ['agency.txt', 'trips.txt', 'stops.txt', 'stop_times.txt'];

export interface FeedOptions {
  /** Of files that don't mark their own. Default UTF-8. */
  readonly encoding?: string;
  /** Hears of each guess, and of each flaw in the feed that was worked around. */
  readonly onRemark?: (remark: string) => void;
}

/** The files, by name, of the topmost folder that holds a feed. */
function feedFiles(all: readonly SourceFile[]): Map<string, SourceFile> {
  const nameOf = (file: SourceFile): string => posix.basename(file.path).toLowerCase();
  const depthOf = (file: SourceFile): number => file.path.split('/').length;
  const trips = all.filter((file) => nameOf(file) === 'trips.txt');
  if (trips.length === 0) throw new InputError('has no trips.txt, so it is not a GTFS feed');
  const depth = Math.min(...trips.map(depthOf));
  const folders = new Set(trips.filter((file) => depthOf(file) === depth).map((file) => posix.dirname(file.path)));
  if (folders.size > 1) {
    const [first, second] = [...folders].sort().map(show);
    throw new InputError(`holds several feeds, as in ${first} and ${second}; name the unpacked folder of one`);
  }
  const beside = all.filter((file) => folders.has(posix.dirname(file.path)) && Object.hasOwn(COLUMNS, nameOf(file)));
  return new Map(beside.map((file) => [nameOf(file), file]));
}

function checkSize(files: readonly SourceFile[]): void {
  const total = files.reduce((sum, file) => sum + file.size, 0);
  if (total <= GTFS_LIMITS.unpackedBytes) return;
  const [largest] = files.toSorted((a, b) => b.size - a.size);
  const size = `unpacks to ${Math.ceil((total / 2 ** 30) * 10) / 10} GB, with ${largest.path} as its largest file`;
  throw new InputError(`${size}; the limit is ${GTFS_LIMITS.unpackedBytes / 2 ** 30} GB, so cut it to one agency`);
}

/** A GTFS feed, whose files are streamed anew each time that they are asked for. */
export class Feed {
  private readonly files: ReadonlyMap<string, SourceFile>;
  private readonly options: FeedOptions;

  constructor(files: readonly SourceFile[], options: FeedOptions) {
    this.files = feedFiles(files);
    this.options = options;
    checkSize([...this.files.values()]);
    const lacking = NEEDED.filter((name) => !this.has(name));
    if (lacking.length > 0) throw new InputError(`has no ${lacking.join(' and no ')}, which a GTFS feed must have`);
  }

  has(name: FileName): boolean {
    return this.files.has(name);
  }

  remark(text: string): void {
    this.options.onRemark?.(text);
  }

  /** A file's rows, some at a time; none if the feed lacks it. */
  async *batches(name: FileName, where?: TableRequest['where']): AsyncIterable<Row[]> {
    const file = this.files.get(name);
    if (!file) return;
    const encoding = namedEncoding(this.options.encoding);
    yield* rowBatches(file.bytes(), { file: file.path, required: COLUMNS[name], encoding, where });
  }

  async scan(name: FileName, visit: (row: Row) => void): Promise<void> {
    for await (const rows of this.batches(name)) for (const row of rows) visit(row);
  }

  /** The rows that have this value in this column. */
  async find(name: FileName, column: string, value: string, most: number = GTFS_LIMITS.tripRows): Promise<Row[]> {
    const found: Row[] = [];
    let lookAlike: Row | undefined;
    for await (const rows of this.batches(name, [column, value])) {
      for (const row of rows) {
        if (row.raw(column) !== value) lookAlike ??= row;
        else if (found.push(row) > most) {
          throw row.fault(`${column} ${show(value)} has more than the limit of ${most.toLocaleString('en')} rows`);
        }
      }
    }
    if (lookAlike) {
      const other = `${column} ${show(lookAlike.raw(column))}`;
      this.remark(
        `Note: ${lookAlike.place} has ${other}, which is not taken for ${show(value)}; ids must match exactly.`,
      );
    }
    return found;
  }
}

/** Opens a zip or a folder for as long as `work` runs. */
export async function withFeed<Result>(
  path: string,
  options: FeedOptions,
  work: (feed: Feed) => Promise<Result>,
): Promise<Result> {
  const source = await openSource(path);
  try {
    return await work(new Feed(source.files, options));
  } finally {
    source.close();
  }
}
