import { InputError, show } from '../common/input-error.ts';
import { readNumber } from '../text/amounts.ts';
import { parseDay, parseTime } from '../text/clock.ts';
import { type CsvHeader, hasStrayCells } from '../text/csv.ts';
import { isAscii } from '../text/lines.ts';

export interface Header extends CsvHeader<string> {
  readonly file: string;
  /** The user has named the encoding, so U+FFFD is the feed's own and no sign of a wrong one. */
  readonly encodingGiven: boolean;
}

const NUMBER = /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i;
/** With all its eight digits: `20260131.0` or `2.0260131E+07`. */
const DAY_AS_FLOAT = /^(\d{8}\.0+|\d\.\d{7,}e\+?0?7)$/i;
/** What databases and data frames write for a blank. */
const BLANK = /^(|null|nan|n\/?a|none|\\N)$/i;

/** A row of a GTFS file. A cell is checked only when it is read, so faults elsewhere in a feed stop nothing. */
export class Row {
  readonly line: number;
  readonly header: Header;
  private readonly cells: readonly string[];

  constructor(header: Header, cells: readonly string[], line: number) {
    this.header = header;
    this.cells = cells;
    this.line = line;
  }

  /** The row in little memory, and none of it shared with the chunk of the file that it was cut from. */
  pack(): string {
    return JSON.stringify([this.line, ...this.cells]);
  }

  static unpack(header: Header, packed: string): Row {
    const [line, ...cells] = JSON.parse(packed);
    return new Row(header, cells, line);
  }

  kept(): Row {
    return Row.unpack(this.header, this.pack());
  }

  /** Trimmed, and empty if the row or the file lacks the column. Fit to compare, but not to show. */
  raw(column: string): string {
    const i = this.header.places.get(column);
    return i === undefined || i >= this.cells.length ? '' : this.cells[i].trim();
  }

  /** A number or a code, in ordinary digits and letters. Undefined for a blank, however that is spelled. */
  given(column: string): string | undefined {
    const text = this.raw(column);
    return BLANK.test(text) ? undefined : isAscii(text) ? text : text.normalize('NFKC');
  }

  text(column: string): string {
    const text = this.raw(column);
    if (text.includes('\uFFFD') && !this.header.encodingGiven) {
      throw this.wrong(column, 'UTF-8 text; save the file so, or name its code page, as in --encoding windows-1252');
    }
    return text;
  }

  /** Text for people, on one line. */
  name(column: string): string {
    return this.text(column)
      .normalize()
      .replace(/\p{Cc}+/gu, ' ')
      .trim();
  }

  /** A data frame saves zone 1 as `1.0` in a column that has blanks, and as `1` in one that has none. */
  zone(column: string): string {
    return this.raw(column).replace(/^(\d+)\.0$/, '$1');
  }

  number(column: string, min: number, max: number): number | undefined {
    return this.parsed(column, `a number from ${min.toLocaleString('en')} to ${max.toLocaleString('en')}`, (text) => {
      const { point, comma = Number.NaN } = NUMBER.test(text)
        ? { point: Number(text.replace(',', '.')) }
        : readNumber(text);
      const value = point ?? comma;
      return value >= min && value <= max ? value : undefined;
    });
  }

  /** `60` or `60.0`, but not `3.600`, whose point may mark thousands. */
  whole(column: string, min: number): number | undefined {
    return this.parsed(column, `a whole number of ${min} or more, in digits alone`, (text) => {
      const value = Number(/^(\d{1,15})([.,]00?)?$/.exec(text)?.[1] ?? /^\d(\.\d+)?e\+?\d\d?$/i.exec(text)?.[0]);
      return Number.isSafeInteger(value) && value >= min ? value : undefined;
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
    return this.parsed(column, 'a date written YYYYMMDD', (text) =>
      parseDay(DAY_AS_FLOAT.test(text) ? String(Number(text)) : text),
    );
  }

  /** For a cell that must not be blank: `row.time('end_time') ?? row.missing('end_time')`. */
  missing(column: string): never {
    throw this.fault(`${column} is missing`);
  }

  get place(): string {
    return `${this.header.file} line ${this.line}`;
  }

  wrong(column: string, expected: string): InputError {
    return this.fault(`${column} is ${show(this.raw(column))}; it must be ${expected}`);
  }

  fault(message: string): InputError {
    return new InputError([{ path: this.place, message }]);
  }

  private parsed(column: string, expected: string, parse: (text: string) => number | undefined): number | undefined {
    const { width, delimiter } = this.header;
    if (hasStrayCells(this.cells, width)) {
      throw this.fault(`has more cells than the header's ${width}; put quotes around text with ${show(delimiter)}`);
    }
    const text = this.given(column);
    if (text === undefined) return undefined;
    const value = parse(text);
    if (value === undefined) throw this.wrong(column, expected);
    return value;
  }
}
