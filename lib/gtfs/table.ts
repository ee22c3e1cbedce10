import { InputError } from '../common/input-error.ts';
import {
  DELIMITERS,
  detached,
  lineBatches,
  MOST_ROW_CHARACTERS,
  rowTooLong,
  splitCells,
  unclosedQuote,
} from '../text/csv.ts';
import { GTFS_LIMITS } from './limits.ts';
import { type Header, Row } from './row.ts';

export interface TableRequest {
  readonly file: string;
  /** The columns by which its header is recognised. */
  readonly required: readonly string[];
  readonly encodingGiven: boolean;
  /** Only the rows that have this id in this column, or a look-alike of it. They are safe to keep. */
  readonly where?: readonly [column: string, value: string];
}

/** A spreadsheet may have put a title or `sep=;` above the header. */
const TITLE_LINES = 10;

/** An id without what typing or exporting may add to it: capitals, wide letters, a last full stop or NUL. */
function folded(id: string): string {
  return id
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[.\0]$/, '');
}

function readHeader(line: string, delimiter: string, { file, encodingGiven }: TableRequest): Header {
  const names = (splitCells(line, delimiter) ?? []).map((name) =>
    name
      .trim()
      .toLowerCase()
      .replace(/[\s-]+/g, '_'),
  );
  const columns = new Map(names.map((name) => [name, names.indexOf(name)]));
  return { file, encodingGiven, delimiter, columns, width: names.length };
}

/** Turns a file's lines into rows. */
class RowReader {
  private readonly request: TableRequest;
  private readonly wantedId: string;
  /** A quick test that every wanted line passes. So does any with quotes or outside ASCII, which needs a closer look. */
  private readonly wanted: RegExp | undefined;
  private line = 0;
  private header: Header | undefined;
  private titles = 0;
  /** The fewest required columns that any line above the header has lacked. */
  private lacking: readonly string[];
  /** A row whose quoted cell runs on. */
  private open: { readonly text: string; readonly line: number } | undefined;

  constructor(request: TableRequest) {
    this.request = request;
    this.lacking = request.required;
    this.wantedId = folded(request.where?.[1] ?? '');
    this.wanted = request.where && new RegExp(`"|${this.wantedId.replace(/[^\w]/g, '\\$&')}|[^\\t -~]`, 'i');
  }

  read(lines: readonly string[]): Row[] {
    const rows: Row[] = [];
    for (const line of lines) {
      this.line++;
      const row = this.header ? this.readRow(line, this.header) : this.seekHeader(line);
      if (row) rows.push(row);
    }
    return rows;
  }

  end(): void {
    if (this.open) throw unclosedQuote(this.request.file, this.open.line);
    if (!this.header && this.titles > 0) throw this.noHeader();
  }

  private seekHeader(line: string): undefined {
    if (line.trim() === '') return;
    for (const delimiter of DELIMITERS) {
      const header = readHeader(line, delimiter, this.request);
      const lacking = this.request.required.filter((column) => !header.columns.has(column));
      if (lacking.length < this.lacking.length) this.lacking = lacking;
      if (lacking.length === 0) this.header ??= header;
    }
    if (!this.header && ++this.titles > TITLE_LINES) throw this.noHeader();
  }

  private readRow(next: string, header: Header): Row | undefined {
    const { where, file } = this.request;
    if (!this.open && (next === '' || (this.wanted && !this.wanted.test(next)))) return undefined;
    const text = this.open ? `${this.open.text}\n${next}` : next;
    const line = this.open?.line ?? this.line;
    if (this.line - line >= GTFS_LIMITS.rowLines) throw unclosedQuote(file, line);
    if (text.length > MOST_ROW_CHARACTERS) throw rowTooLong(file, line);

    const cells = splitCells(text, header.delimiter);
    this.open = cells ? undefined : { text, line };
    if (!cells || cells.every((cell) => cell.trim() === '')) return undefined;
    const row = new Row(header, cells, line);
    if (where)
      return folded(row.raw(where[0])) === this.wantedId ? new Row(header, cells.map(detached), line) : undefined;
    // Files that were joined end to end repeat their header.
    const [key] = this.request.required;
    return row.raw(key) === key ? undefined : row;
  }

  private noHeader(): InputError {
    const message = `has no header with the column${this.lacking.length > 1 ? 's' : ''} ${this.lacking.join(', ')}`;
    return new InputError([{ path: this.request.file, message }]);
  }
}

/** The rows of a file, some at a time. An empty file has none. */
export async function* rowBatches(text: AsyncIterable<string>, request: TableRequest): AsyncIterable<Row[]> {
  const reader = new RowReader(request);
  for await (const lines of lineBatches(text, request.file)) yield reader.read(lines);
  reader.end();
}
