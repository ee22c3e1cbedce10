// Lines and cells are cut in two steps, so that a reader can pass over the lines that it doesn't want. csv-parse builds
// every cell of every row, which takes a minute on the ten million stop times of a national GTFS feed.
import { InputError, show } from '../common/input-error.ts';
import { splitCells } from './cells.ts';
import { type Line, lineError, MOST_ROW_CHARACTERS, rowTooLong } from './lines.ts';

export { detached } from './lines.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const MOST_NAMED = 20;

const CSV_LIMITS = {
  /** Above the header, empty ones aside. */
  titleLines: 50,
  /** That one row's quoted cells may run over. */
  rowLines: 1_000,
} as const;

export interface CsvFormat<Column extends string> {
  /** For messages, where the caller won't name the file itself. */
  readonly file?: string;
  /** The columns by which the header is recognised. */
  readonly required: readonly Column[];
  /** The column that a cell of the header names, if it is one of this format's. */
  columnOf(cell: string): Column | undefined;
  /** Ends the message about a header that lacks a column. */
  readonly advice?: string;
  /** Of a column that is there twice, the first counts. Otherwise it is refused. */
  readonly allowsTwins?: boolean;
  /** Lines that fail this quick test are passed over. Any line with a quote must pass it. */
  readonly wanted?: RegExp;
}

export interface CsvHeader<Column extends string> {
  readonly delimiter: string;
  readonly places: ReadonlyMap<Column, number>;
  readonly width: number;
  /** The names of the columns that mean nothing here. */
  readonly others: readonly string[];
}

export interface CsvRow {
  /** All of the row's text, under the number of its first line. */
  readonly line: Line;
  readonly cells: readonly string[];
}

/** `Quoted At`, `quoted-at` and `quotedAt` are one name. A unit in brackets, as in `Price (EUR)`, is no part of it. */
export function columnKey(cell: string): string {
  return cell
    .replace(/[([].*/s, '')
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

const isBlank = (cell: string): boolean => cell.trim() === '';

/** A stray delimiter moves every later cell, and a value from the wrong column may well look right. */
export function hasStrayCells(cells: readonly string[], width: number): boolean {
  return cells.length > width && !cells.slice(width).every(isBlank);
}

/** Turns a file's lines into rows. It finds the header under any title, and the delimiter by the header. */
export class CsvReader<Column extends string> {
  header: CsvHeader<Column> | undefined;
  private titles = 0;
  /** The line that is most like a header so far. */
  private nearest: { line: Line; found: readonly string[]; lacking: readonly string[] } | undefined;
  /** A row whose quoted cell runs on. */
  private open: Line | undefined;
  /** The place and the text of one cell of the header. Files that were joined end to end repeat it. */
  private key: readonly [number, string] = [0, ''];

  constructor(private readonly format: CsvFormat<Column>) {}

  /** Undefined for a line that completes no row of data. */
  read(next: Line): CsvRow | undefined {
    if (!this.header) return void this.seekHeader(next);
    const { open, format } = this;
    if (!open && format.wanted && !format.wanted.test(next.text)) return undefined;
    const line = open ? { ...open, text: `${open.text}\n${next.text}`, isBytes: open.isBytes || next.isBytes } : next;
    if (next.number - line.number >= CSV_LIMITS.rowLines) throw this.unclosed(line);
    if (line.text.length > MOST_ROW_CHARACTERS) throw open ? this.unclosed(line) : rowTooLong(line, format.file ?? '');

    const row = this.split(line);
    this.open = row ? undefined : line;
    // Ctrl-Z ends some files from Windows, and a fence some that were copied from a page.
    if (!row || line.text === '\x1a' || line.text === '```' || row.cells.every(isBlank)) return undefined;
    return row.cells[this.key[0]]?.trim() === this.key[1] && this.isHeader(row.cells) ? undefined : row;
  }

  /** A row once more, from the line that `read` gave with it. */
  split(line: Line): CsvRow | undefined {
    const cells = this.header && splitCells(line.text, this.header.delimiter);
    return cells && { line, cells };
  }

  /** Call it after the last line. Only an empty file has no header. */
  end(): CsvHeader<Column> | undefined {
    if (this.open) throw this.unclosed(this.open);
    if (!this.header && this.titles > 0) throw this.noHeader();
    return this.header;
  }

  private isHeader(cells: readonly string[]): boolean {
    const columns = cells.map((cell) => this.format.columnOf(cell));
    return this.format.required.every((column) => columns.includes(column));
  }

  private seekHeader(line: Line): void {
    if (/^[\s,;|"]*$/.test(line.text)) return;
    const { format } = this;
    for (const delimiter of DELIMITERS) {
      const cells = (splitCells(line.text, delimiter) ?? []).map((cell) => cell.trim());
      const columns = cells.map((cell) => format.columnOf(cell));
      const lacking = format.required.filter((column) => !columns.includes(column));
      const found = cells.filter((cell) => cell !== '');
      const gain =
        this.nearest && (this.nearest.lacking.length - lacking.length || found.length - this.nearest.found.length);
      if ((gain ?? 1) > 0) this.nearest = { line, found, lacking };
      if (lacking.length > 0) continue;

      const twice = columns.find((column, place) => column && columns.indexOf(column) < place);
      if (twice && !format.allowsTwins) {
        throw lineError(line, `has the column ${twice} twice; remove or rename one`, format.file);
      }
      const places = new Map(columns.flatMap((column) => (column ? [[column, columns.indexOf(column)]] : [])));
      const others = cells.filter((cell, place) => !columns[place] && cell !== '');
      this.header = { delimiter, places, width: cells.length, others };
      const keyPlace = columns.indexOf(format.required[0]);
      this.key = [keyPlace, cells[keyPlace]];
      return;
    }
    if (++this.titles > CSV_LIMITS.titleLines) throw this.noHeader();
  }

  private unclosed(line: Line): InputError {
    return lineError(
      line,
      'has a quote that is not closed; inside a quoted cell, write a quote twice',
      this.format.file,
    );
  }

  private noHeader(): InputError {
    const { file = '', advice } = this.format;
    if (!this.nearest) return new InputError([{ path: file, message: 'has no header' }]);
    const { line, found, lacking } = this.nearest;
    const named = found.slice(0, MOST_NAMED).map(show).join(', ') + (found.length > MOST_NAMED ? ' and more' : '');
    return lineError(
      line,
      [`the header lacks ${lacking.join(', ')}`, `it has ${named}`, advice ?? []].flat().join('; '),
      file,
    );
  }
}
