// The operator's own fare table: a CSV file of from, to and fare.
import { InputError, type Issue, show } from '../../common/input-error.ts';
import { AmountReader, type DecimalMark } from '../../text/amounts.ts';
import { Convention } from '../../text/convention.ts';
import { CsvReader, columnKey, hasStrayCells } from '../../text/csv.ts';
import { asUtf8, type Line, lineError, textLines } from '../../text/lines.ts';
import { StopFinder } from '../../text/stop-finder.ts';
import { GTFS_LIMITS } from '../limits.ts';
import type { Place } from '../places.ts';

export interface FareFile {
  /** For messages. */
  readonly name: string;
  /** In Unicode, or in a code page that the names of its stops show. */
  readonly bytes: Uint8Array;
  readonly decimal?: DecimalMark;
}

export const NOT_SOLD = 0;

export interface FareTable {
  /** Between two stations or stops, by id. `NOT_SOLD` for an empty fare. */
  fare(from: string, to: string): number | undefined;
  /** The rows that name something that is no stop. */
  readonly unmatched: readonly { line: number; stop: string }[];
}

type Column = 'from' | 'to' | 'fare';
type Entry = Record<Column, string> & { readonly line: Line };

const NAMES: Record<Column, RegExp> = {
  from: /^(from|origin)(stop|station)?(id|name)?$/,
  to: /^(to|destination)(stop|station)?(id|name)?$/,
  fare: /^(usual)?(fare|price)$/,
};
const COLUMNS = Object.keys(NAMES) as Column[];
const NO_FARE = /^(|[-–—\x96\x97]|x|#?n\/a|na|nan|null|none)$/i;

async function readEntries({ bytes }: FareFile): Promise<Entry[]> {
  if (bytes.length > GTFS_LIMITS.fareBytes)
    throw new InputError(`is larger than the limit of ${GTFS_LIMITS.fareBytes / 2 ** 20} MB`);
  const reader = new CsvReader({
    required: COLUMNS,
    columnOf: (cell) => COLUMNS.find((column) => NAMES[column].test(columnKey(cell))),
    advice: 'a fare table needs a first row that names the columns from, to and fare',
  });
  const entries: Entry[] = [];
  for await (const lines of textLines([bytes], '')) {
    for (const next of lines) {
      const row = reader.read(next);
      if (!row || !reader.header) continue;
      const { places, width, delimiter } = reader.header;
      if (hasStrayCells(row.cells, width)) {
        throw lineError(
          row.line,
          `has more cells than the header; put quotes around a name or a fare with ${show(delimiter)}`,
        );
      }
      const [from, to, fare] = COLUMNS.map((column) => row.cells[Number(places.get(column))] ?? '');
      const plainFare = (row.line.isBytes ? fare : fare.normalize('NFKC')).replaceAll('\0', '').trim();
      entries.push({ line: row.line, from, to, fare: plainFare });
    }
  }
  if (!reader.end()) throw new InputError('is empty');
  if (entries.length === 0) throw new InputError('has a header, but no rows');
  return entries;
}

/** Undefined for a cell that is no fare. Whether 1.234 has decimals is settled by the other cells. */
function readFares(entries: readonly Entry[], currency: string, decimal?: DecimalMark): (number | undefined)[] {
  const amounts = new AmountReader(currency, decimal !== undefined);
  const marks = new Convention('--decimal', ['point', 'comma'], 'decimals or thousands', decimal);
  const pick = ({ fare, line }: Entry): number | undefined => {
    if (NO_FARE.test(fare)) return NOT_SOLD;
    const value = marks.pick(amounts.read(fare, line.isBytes), fare, line.number);
    return typeof value === 'number' && value > 0 && value <= GTFS_LIMITS.fare ? value : undefined;
  };
  entries.forEach(pick);
  marks.check();
  const [sign] = amounts.strangeSigns;
  if (sign && /^\p{Sc}$/u.test(sign)) {
    throw new InputError(`has fares marked ${show(sign)}, but the currency is ${currency}; check --currency`);
  }
  return entries.map(pick);
}

/** The stations, or stops without one, that a cell names. Several may share a name. */
function stopsFinder(places: Iterable<Place>): (cell: string, line: Line) => string[] {
  const known = [...places].flatMap((place) =>
    [place, place.station ?? []].flat().map((site) => ({ ...site, stop: (place.station ?? place).id })),
  );
  const finder = new StopFinder(known);
  return (cell, line) => {
    const found = finder.find(cell, line.isBytes);
    if (typeof found !== 'string') return [...new Set(found.map((i) => known[i].stop))];
    throw lineError(line, `the stop ${show(asUtf8(cell))} ${found}; save the file as UTF-8`);
  };
}

async function read(file: FareFile, places: Iterable<Place>, currency: string): Promise<FareTable> {
  const entries = await readEntries(file);
  const fares = readFares(entries, currency, file.decimal);
  const stopsOf = stopsFinder(places);
  const listed = new Map<string, { fare: number; line: number; pairs: number }>();
  const unmatched: { line: number; stop: string }[] = [];
  const issues: Issue[] = [];
  for (const [i, { line, ...cells }] of entries.entries()) {
    const shown = (cell: string): string => (line.isBytes ? asUtf8(cell) : cell).trim();
    const fault = (message: string): number => issues.push({ path: `line ${line.number}`, message });
    const [origins, destinations, fare] = [stopsOf(cells.from, line), stopsOf(cells.to, line), fares[i]];
    if (origins.length === 0) unmatched.push({ line: line.number, stop: shown(cells.from) });
    if (destinations.length === 0) unmatched.push({ line: line.number, stop: shown(cells.to) });
    const pairs = origins.flatMap((from) =>
      destinations.flatMap((to) => (from === to ? [] : JSON.stringify([from, to]))),
    );
    if (pairs.length === 0) continue;
    if (fare === undefined) {
      fault(
        `fare is ${show(shown(cells.fare))}; it must be an amount of ${currency} above 0, or empty if the pair isn't sold`,
      );
      continue;
    }
    for (const pair of pairs) {
      // A row of ids comes before one whose names fit several stops.
      const other = listed.get(pair);
      if (!other || other.pairs > pairs.length) listed.set(pair, { fare, line: line.number, pairs: pairs.length });
      else if (other.pairs === pairs.length && other.fare !== fare) {
        fault(
          `${show(shown(cells.from))} to ${show(shown(cells.to))} has another fare on line ${other.line}; keep one`,
        );
        break;
      }
    }
  }
  if (issues.length > 0) throw new InputError(issues);
  const fare = (from: string, to: string): number | undefined =>
    (listed.get(JSON.stringify([from, to])) ?? listed.get(JSON.stringify([to, from])))?.fare;
  return { fare, unmatched };
}

/** A fault in the fare table, and not in the feed that it is read with. */
export class FareTableError extends InputError {}

export function readFareTable(file: FareFile, places: Iterable<Place>, currency: string): Promise<FareTable> {
  return read(file, places, currency).catch((cause) => {
    throw cause instanceof InputError ? new FareTableError(cause.issues, { source: file.name, cause }) : cause;
  });
}
