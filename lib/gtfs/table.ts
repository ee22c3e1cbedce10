import { CsvReader } from '../text/csv.ts';
import { asUtf8, type Bytes, type Encoding, textLines } from '../text/lines.ts';
import { type Header, Row } from './row.ts';

export interface TableRequest {
  readonly file: string;
  /** The columns by which its header is recognised. */
  readonly required: readonly string[];
  readonly encoding?: Encoding;
  /** Only the rows that have this id in this column, or a look-alike of it. They are safe to keep. */
  readonly where?: readonly [column: string, value: string];
}

/** An id without what typing or exporting may add to it: capitals, wide letters, a last full stop or NUL. */
function folded(id: string): string {
  return id
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[.\0]$/, '');
}

function columnOf(cell: string): string | undefined {
  const name = cell
    .trim()
    .toLowerCase()
    .replace(/[\s-]+/g, '_');
  return name || undefined;
}

/** The rows of a file, some at a time. An empty file has none. */
export async function* rowBatches(
  bytes: Bytes,
  { file, required, encoding, where }: TableRequest,
): AsyncIterable<Row[]> {
  const wantedId = folded(where?.[1] ?? '');
  // A line with quotes, or outside ASCII, needs a closer look.
  const wanted = where && new RegExp(`"|${wantedId.replace(/[^\w]/g, '\\$&')}|[^\\t -~]`, 'i');
  const reader = new CsvReader({ file, required, columnOf, wanted, allowsTwins: true });
  let header: Header | undefined;
  for await (const lines of textLines(bytes, file, encoding)) {
    const rows: Row[] = [];
    for (const next of lines) {
      const found = reader.read(next);
      if (!found || !reader.header) continue;
      header ??= { ...reader.header, file, encodingGiven: encoding !== undefined };
      const cells = found.line.isBytes ? found.cells.map(asUtf8) : found.cells;
      const row = new Row(header, cells, found.line.number);
      if (!where) rows.push(row);
      else if (folded(row.raw(where[0])) === wantedId) rows.push(row.kept());
    }
    yield rows;
  }
  reader.end();
}
