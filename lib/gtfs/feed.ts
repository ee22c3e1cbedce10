import { InputError, show } from '../common/input-error.ts';
import { detached, type Encoding } from '../text/lines.ts';
import { GTFS_LIMITS } from './limits.ts';
import { type Header, Row } from './row.ts';
import type { SourceFile } from './source.ts';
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
  'fare_products.txt': ['fare_product_id', 'amount', 'currency'],
  'fare_leg_rules.txt': ['fare_product_id'],
  'rider_categories.txt': ['rider_category_id'],
  'stop_areas.txt': ['area_id', 'stop_id'],
  'route_networks.txt': ['network_id', 'route_id'],
  'transfers.txt': ['transfer_type'],
} satisfies Record<string, string[]>;

type FileName = keyof typeof COLUMNS;

const NEEDED: readonly FileName[] = ['agency.txt', 'trips.txt', 'stops.txt', 'stop_times.txt'];

export interface FeedOptions {
  /** Of files that don't mark their own. Default UTF-8. */
  readonly encoding?: Encoding;
  /** Hears of each guess, and of each flaw in the feed that was worked around. */
  readonly onRemark?: (remark: string) => void;
}

/** The files, by name, of the topmost folder that holds a feed. */
function feedFiles(all: readonly SourceFile[]): Map<string, SourceFile> {
  const nameOf = ({ path }: SourceFile): string => path.slice(path.lastIndexOf('/') + 1).toLowerCase();
  const folderOf = ({ path }: SourceFile): string => path.split('/').slice(0, -1).join('/');
  const depthOf = (file: SourceFile): number => file.path.split('/').length;
  const trips = all.filter((file) => nameOf(file) === 'trips.txt');
  if (trips.length === 0) throw new InputError('has no trips.txt, so it is not a GTFS feed');
  const depth = Math.min(...trips.map(depthOf));
  const folders = new Set(trips.filter((file) => depthOf(file) === depth).map(folderOf));
  if (folders.size > 1) {
    const [first, second] = [...folders].sort().map(show);
    throw new InputError(`holds several feeds, as in ${first} and ${second}; name the unpacked folder of one`);
  }
  const beside = all.filter((file) => folders.has(folderOf(file)) && Object.hasOwn(COLUMNS, nameOf(file)));
  return new Map(beside.map((file) => [nameOf(file), file]));
}

function checkSize(files: readonly SourceFile[], total: number): void {
  if (total <= GTFS_LIMITS.unpackedBytes) return;
  const [largest] = files.toSorted((a, b) => b.size - a.size);
  const size = `unpacks to ${Math.ceil((total / 2 ** 30) * 10) / 10} GB, with ${largest.path} as its largest file`;
  throw new InputError(`${size}; the limit is ${GTFS_LIMITS.unpackedBytes / 2 ** 30} GB, so cut it to one agency`);
}

/** A file's rows, packed, by one column's value. */
interface Index {
  readonly column: string;
  readonly rows: Map<string, string[]>;
  header?: Header;
}

/** A GTFS feed. Its files are streamed anew each time that they are asked for, unless they have been loaded. */
export class Feed {
  /** Of the files that Fareline reads. */
  readonly unpackedBytes: number;
  private readonly files: ReadonlyMap<string, SourceFile>;
  private readonly options: FeedOptions;
  private readonly indexes = new Map<FileName, Index>();
  private readonly results = new Map<unknown, Map<string, Promise<unknown>>>();

  constructor(files: readonly SourceFile[], options: FeedOptions) {
    this.files = feedFiles(files);
    this.options = options;
    this.unpackedBytes = [...this.files.values()].reduce((sum, file) => sum + file.size, 0);
    checkSize([...this.files.values()], this.unpackedBytes);
    const lacking = NEEDED.filter((name) => !this.has(name));
    if (lacking.length > 0) throw new InputError(`has no ${lacking.join(' and no ')}, which a GTFS feed must have`);
  }

  has(name: FileName): boolean {
    return this.files.has(name);
  }

  remark(text: string): void {
    this.options.onRemark?.(text);
  }

  /** The same feed, with its remarks going elsewhere. */
  remarkingTo(onRemark: (remark: string) => void): Feed {
    return new Feed([...this.files.values()], { ...this.options, onRemark });
  }

  /** What `read` gives for this id, read only the first time. */
  once<Result>(read: (feed: Feed, id: string) => Promise<Result>, id: string): Promise<Result> {
    const results = this.results.get(read) ?? new Map<string, Promise<unknown>>();
    if (!results.has(id)) this.results.set(read, results.set(id, read(this, id)));
    return results.get(id) as Promise<Result>;
  }

  /** A file's rows, some at a time; none if the feed lacks it. */
  async *batches(name: FileName, where?: TableRequest['where']): AsyncIterable<Row[]> {
    const file = this.files.get(name);
    if (!file) return;
    const { encoding } = this.options;
    yield* rowBatches(file.bytes(), { file: file.path, required: COLUMNS[name], encoding, where });
  }

  async scan(name: FileName, visit: (row: Row) => void): Promise<void> {
    for await (const rows of this.batches(name)) for (const row of rows) visit(row);
  }

  /** Keeps a file in memory, so that finding rows by this column reads nothing. Gives the values that it has. */
  async load(name: FileName, column: string, isWanted = (_value: string): boolean => true): Promise<string[]> {
    const index: Index = { column, rows: new Map() };
    let count = 0;
    await this.scan(name, (row) => {
      const value = row.raw(column);
      if (!isWanted(value)) return;
      if (++count > GTFS_LIMITS.loadedRows) {
        const limit = `the limit of ${GTFS_LIMITS.loadedRows.toLocaleString('en')} rows for a whole timetable`;
        throw row.fault(`is past ${limit}; cut the feed to fewer lines, or to fewer months`);
      }
      index.header ??= row.header;
      if (!index.rows.get(value)?.push(row.pack())) index.rows.set(detached(value), [row.pack()]);
    });
    this.indexes.set(name, index);
    return [...index.rows.keys()];
  }

  private loaded(name: FileName, column: string, value: string): Row[] | undefined {
    const index = this.indexes.get(name);
    if (index?.column !== column) return undefined;
    return (index.rows.get(value) ?? []).map((packed) => Row.unpack(index.header as Header, packed));
  }

  /** The first row for each of these values, in one pass. */
  async findEach(name: FileName, column: string, values: readonly string[]): Promise<Map<string, Row>> {
    const wanted = new Set(values);
    const found = new Map<string, Row>();
    const take = (row: Row): unknown => wanted.delete(row.raw(column)) && found.set(row.raw(column), row);
    for (const value of values) this.loaded(name, column, value)?.forEach(take);
    if (wanted.size > 0 && !this.indexes.has(name)) await this.scan(name, take);
    return found;
  }

  /** The rows that have this value in this column. */
  async find(name: FileName, column: string, value: string, most: number = GTFS_LIMITS.tripRows): Promise<Row[]> {
    const found: Row[] = [];
    let lookAlike: Row | undefined;
    const loaded = this.loaded(name, column, value);
    for await (const rows of loaded ? [loaded] : this.batches(name, [column, value])) {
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
