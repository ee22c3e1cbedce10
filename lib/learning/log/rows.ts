import { InputError } from '../../common/input-error.ts';
import { DELIMITERS, MOST_ROW_CHARACTERS, rowTooLong, splitCells, unclosedQuote } from '../../text/csv.ts';
import type { Line } from './decoding.ts';
import { COLUMNS, type Column, LOG_LIMITS, REQUIRED_COLUMNS } from './format.ts';

/** `Quoted At`, `quoted-at` and `quotedAt` are one name. A unit in brackets, as in `Price (EUR)`, is no part of it. */
function nameOf(cell: string): string {
  return cell
    .replace(/[([].*/s, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

const BY_NAME = new Map(COLUMNS.map((column) => [nameOf(column), column]));

export interface Header {
  readonly delimiter: string;
  readonly places: ReadonlyMap<Column, number>;
  readonly width: number;
  /** The names of the columns that mean nothing here. */
  readonly others: readonly string[];
}

export interface Row {
  /** All of the row's text, under the number of its first line. */
  readonly line: Line;
  readonly cells: readonly string[];
}

export function lineError({ number }: Pick<Line, 'number'>, message: string): InputError {
  return new InputError([{ path: `line ${number}`, message }]);
}

/** Finds the header under any title, and joins the lines of a quoted cell. */
export class RowReader {
  header: Header | undefined;
  private titles = 0;
  private nearest: { line: Line; lacking: readonly string[] } | undefined;
  private open: Line | undefined;

  /** Undefined for a line that completes no row of data. */
  read(next: Line): Row | undefined {
    if (!this.header) return void this.seekHeader(next);
    const { open } = this;
    const line = open ? { ...open, text: `${open.text}\n${next.text}`, isBytes: open.isBytes || next.isBytes } : next;
    if (next.number - line.number >= LOG_LIMITS.rowLines) throw unclosedQuote('', line.number);
    if (line.text.length > MOST_ROW_CHARACTERS)
      throw open ? unclosedQuote('', line.number) : rowTooLong('', line.number);

    const row = this.split(line);
    this.open = row ? undefined : line;
    // Ctrl-Z ends some files from Windows.
    if (!row || line.text === '\x1a' || row.cells.every((cell) => cell.trim() === '')) return undefined;
    // Files that were joined end to end repeat their header.
    const first = row.cells[this.header.places.get('quoted_at') ?? 0] ?? '';
    return !/^\d/.test(first) && BY_NAME.get(nameOf(first)) === 'quoted_at' ? undefined : row;
  }

  split(line: Line): Row | undefined {
    const cells = this.header && splitCells(line.text, this.header.delimiter);
    return cells && { line, cells };
  }

  end(): Header {
    if (this.open) throw unclosedQuote('', this.open.number);
    if (this.header) return this.header;
    throw this.titles === 0 ? new InputError('is empty') : this.noHeader();
  }

  private seekHeader(line: Line): void {
    if (/^[\s,;|"]*$/.test(line.text)) return;
    for (const delimiter of DELIMITERS) {
      const cells = splitCells(line.text, delimiter) ?? [];
      const columns = cells.map((cell) => BY_NAME.get(nameOf(cell)));
      const lacking = REQUIRED_COLUMNS.filter((column) => !columns.includes(column));
      if (lacking.length < (this.nearest?.lacking ?? REQUIRED_COLUMNS).length) this.nearest = { line, lacking };
      if (lacking.length > 0) continue;

      const twice = columns.find((column, place) => column && columns.indexOf(column) < place);
      if (twice) throw lineError(line, `has the column ${twice} twice; remove or rename one`);
      this.header = {
        delimiter,
        places: new Map(columns.flatMap((column, place) => (column ? [[column, place]] : []))),
        width: cells.length,
        others: cells.filter((cell, place) => !columns[place] && cell.trim() !== '').map((cell) => cell.trim()),
      };
      return;
    }
    if (++this.titles > LOG_LIMITS.titleLines) throw this.noHeader();
  }

  private noHeader(): InputError {
    const needed = `a log needs the columns ${REQUIRED_COLUMNS.join(', ')}`;
    if (!this.nearest) return new InputError(`has no header; ${needed}`);
    return lineError(this.nearest.line, `the header lacks ${this.nearest.lacking.join(', ')}; ${needed}`);
  }
}
