import { InputError } from '../../common/input-error.ts';
import { namedEncoding } from '../../text/code-pages.ts';
import type { CsvRow } from '../../text/csv.ts';
import { type Bytes, lineError, textLines } from '../../text/lines.ts';
import { LOG_LIMITS } from './format.ts';
import { RowReader } from './header.ts';
import type { LogOptions } from './question.ts';

const LINE_ENDS = [10, 13];

function checkBytes(bytes: number): void {
  if (bytes <= LOG_LIMITS.bytes) return;
  throw new InputError(`is larger than the limit of ${LOG_LIMITS.bytes / 2 ** 20} MB; keep its newest rows`);
}

async function* withinLimit(bytes: Bytes): AsyncIterable<Uint8Array> {
  let size = 0;
  for await (const chunk of bytes) {
    size += chunk.length;
    checkBytes(size);
    yield chunk;
  }
}

/** Hands each row of a log to `take`, up to the limits. */
export async function eachRow(
  reader: RowReader,
  bytes: Bytes,
  encoding: string | undefined,
  take: (row: CsvRow) => void,
): Promise<void> {
  let count = 0;
  for await (const lines of textLines(withinLimit(bytes), '', namedEncoding(encoding))) {
    for (const line of lines) {
      const row = reader.read(line);
      if (!row) continue;
      if (++count > LOG_LIMITS.rows) {
        throw lineError(line, `is past the limit of ${LOG_LIMITS.rows.toLocaleString('en')} rows; keep the newest`);
      }
      take(row);
    }
  }
}

/** Refuses a file that is past the limits, in a fraction of the time that reading its cells would take. */
export async function checkLogFile(size: number, open: () => Bytes, options: LogOptions): Promise<void> {
  checkBytes(size);
  const counts = LINE_ENDS.map(() => 0);
  for await (const chunk of open()) {
    for (const [i, end] of LINE_ENDS.entries()) {
      for (let at = chunk.indexOf(end); at >= 0; at = chunk.indexOf(end, at + 1)) counts[i]++;
    }
  }
  // Lines are more than rows, as some are empty or inside a cell.
  if (Math.max(...counts) > LOG_LIMITS.rows)
    await eachRow(new RowReader(options.column), open(), options.encoding, () => {});
}
