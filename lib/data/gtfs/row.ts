import { InputError, show } from '../../route/input-error.ts';
import { parseDay, parseTime } from './clock.ts';

export interface Header {
  readonly file: string;
  readonly delimiter: string;
  readonly columns: ReadonlyMap<string, number>;
  readonly width: number;
  /** The user has named the encoding, so U+FFFD is the feed's own and no sign of a wrong one. */
  readonly encodingGiven: boolean;
}

const NUMBER = /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i;

/** A row of a GTFS file. A cell is checked only when it is read, so faults elsewhere in a feed stop nothing. */
export class Row {
  readonly line: number;
  private readonly header: Header;
  private readonly cells: readonly string[];

  constructor(header: Header, cells: readonly string[], line: number) {
    this.header = header;
    this.cells = cells;
    this.line = line;
  }

  /** Trimmed, and empty if the row or the file lacks the column. Fit to compare, but not to show. */
  raw(column: string): string {
    const i = this.header.columns.get(column);
    return i === undefined || i >= this.cells.length ? '' : this.cells[i].trim();
  }

  text(column: string): string {
    const text = this.raw(column);
    if (text.includes('\uFFFD') && !this.header.encodingGiven) {
      throw this.wrong(column, 'UTF-8 text; save the file so, or name its code page, as in --encoding windows-1252');
    }
    return text;
  }

  number(column: string, min: number, max = Number.POSITIVE_INFINITY): number | undefined {
    const range = Number.isFinite(max) ? `from ${min} to ${max.toLocaleString('en')}` : `of ${min} or more`;
    return this.parsed(column, `a number ${range}`, (text) => {
      const value = NUMBER.test(text) ? Number(text.replace(',', '.')) : Number.NaN;
      return Number.isFinite(value) && value >= min && value <= max ? value : undefined;
    });
  }

  /** One of the numbers by which GTFS spells a choice. */
  choice(column: string, allowed: readonly number[]): number | undefined {
    return this.parsed(column, `${allowed.slice(0, -1).join(', ')} or ${allowed.at(-1)}`, (text) =>
      allowed.find((value) => value === Number(text)),
    );
  }

  /** In seconds of the service day. */
  time(column: string): number | undefined {
    return this.parsed(column, 'a time such as 08:05:00 or 25:10:00', parseTime);
  }

  /** In days since 1970. */
  day(column: string): number | undefined {
    return this.parsed(column, 'a date written YYYYMMDD', parseDay);
  }

  /** For a cell that must not be blank: `row.time('end_time') ?? row.missing('end_time')`. */
  missing(column: string): never {
    throw this.fault(`${column} is missing`);
  }

  wrong(column: string, expected: string): InputError {
    return this.fault(`${column} is ${show(this.raw(column))}; it must be ${expected}`);
  }

  fault(message: string): InputError {
    return new InputError([{ path: `${this.header.file} line ${this.line}`, message }]);
  }

  private parsed(column: string, expected: string, parse: (text: string) => number | undefined): number | undefined {
    const { width, delimiter } = this.header;
    // A stray delimiter moves every later cell, and a number from the wrong column may well look right.
    if (this.cells.slice(width).some((cell) => cell.trim() !== '')) {
      throw this.fault(`has more cells than the header's ${width}; put quotes around text with ${show(delimiter)}`);
    }
    const text = this.raw(column);
    if (text === '') return undefined;
    const value = parse(text);
    if (value === undefined) throw this.wrong(column, expected);
    return value;
  }
}
