// Which of a file's columns is which of a log's.
import { InputError, show } from '../../common/input-error.ts';
import { type CsvHeader, CsvReader, columnKey } from '../../text/csv.ts';
import { StopFinder } from '../../text/stop-finder.ts';
import { COLUMNS, type Column, REQUIRED_COLUMNS } from './format.ts';

const ADVICE = `a log needs ${REQUIRED_COLUMNS.join(', ')}, and --column quoted_at=NAME says what the file calls one`;

/** For each of a log's columns, the file's names of it. There are two for a date and a time, and none to ignore it. */
type Names = ReadonlyMap<Column, readonly string[]>;

/** The places in a row of the cells that make up each column. A column that the file lacks is left out. */
export type Places = ReadonlyMap<Column, readonly number[]>;

function givenNames(renamings: readonly string[]): Names {
  const names = new Map<Column, string[]>();
  for (const renaming of renamings) {
    const [, key = '', name = ''] = /^([^=]*)=(.*)$/s.exec(renaming) ?? [];
    const column = COLUMNS.find((known) => columnKey(known) === columnKey(key));
    const parts = (column?.endsWith('_at') ? name.split('+') : [name]).map((part) => part.trim()).filter(Boolean);
    const refusal = (message: string): InputError => new InputError([{ path: `--column ${show(renaming)}`, message }]);
    if (!column) throw refusal(`must be COLUMN=NAME, where COLUMN is one of ${COLUMNS.join(', ')}`);
    if (names.has(column)) throw refusal(`names ${column} a second time`);
    if (parts.length === 0 && REQUIRED_COLUMNS.some((needed) => needed === column)) throw refusal('lacks a name');
    names.set(column, parts);
  }
  return names;
}

/** A reader of a log's rows. `renamings` are as `--column` takes them, such as `departs_at=Date+Time`. */
export class RowReader extends CsvReader<string> {
  private readonly names: Names;

  constructor(renamings: readonly string[] = []) {
    const given = givenNames(renamings);
    const own = [...new Set([...given.values()].flat())];
    const usual = COLUMNS.filter((column) => !given.has(column));
    // Brackets count in a name that is given with them: that is how `Price (net)` is told from `Price (gross)`.
    const byKey = new Map([...usual, ...own.filter((name) => !/[([]/.test(name))].map((n) => [columnKey(n), n]));
    // Like a stop's name, a column's may be in a code page.
    const finder = new StopFinder(own.map((id) => ({ id })));
    const ownName = (cell: string): string | undefined =>
      own[Number(finder.find(cell, false)[0] ?? finder.find(cell, true)[0])];
    super({
      required: [...new Set([...REQUIRED_COLUMNS.flatMap((column) => given.get(column) ?? column), ...own])],
      columnOf: (cell) => ownName(cell) ?? (columnKey(cell) ? byKey.get(columnKey(cell)) : undefined),
      advice: ADVICE,
    });
    const underKey = (column: Column): [Column, string[]] => [column, [byKey.get(columnKey(column)) ?? column]];
    this.names = new Map([...usual.map(underKey), ...given]);
  }

  placesIn({ places }: CsvHeader<string>): Places {
    const all = [...this.names].map(([column, names]) => [column, names.flatMap((n) => places.get(n) ?? [])] as const);
    return new Map(all.filter(([, found]) => found.length > 0));
  }
}
