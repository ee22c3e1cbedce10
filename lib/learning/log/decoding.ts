// A file's bytes don't say which code page they are in, but the route's stop names do. So a line that is not UTF-8
// stays as bytes, one a character, until its stops are looked up.
import { isUtf8 } from 'node:buffer';
import { InputError } from '../../common/input-error.ts';
import { lineBatches } from '../../text/csv.ts';
import { checkEncoding, textChunks } from '../../text/text-stream.ts';
import { markedEncoding } from '../../text/unicode.ts';
import { LOG_LIMITS } from './format.ts';

export interface Line {
  readonly number: number;
  readonly text: string;
  /** Its characters are the bytes of an unknown code page. */
  readonly isBytes: boolean;
}

const HEAD_BYTES = 4;
const WORKBOOK_MARKS = ['504b0304', 'd0cf11e0'];

export const isAscii = (text: string): boolean => !/[\u0080-\uffff]/.test(text);

export function checkLogSize(bytes: number): void {
  if (bytes <= LOG_LIMITS.bytes) return;
  throw new InputError(`is larger than the limit of ${LOG_LIMITS.bytes / 2 ** 20} MB; keep its newest rows`);
}

function checkHead(head: Buffer): void {
  const mark = head.toString('hex');
  if (WORKBOOK_MARKS.includes(mark)) throw new InputError('is a workbook or a zip, not text; save the sheet as CSV');
  if (mark.startsWith('1f8b')) throw new InputError('is compressed; unpack it first');
}

function decodeLine(bytes: string, number: number): Line {
  if (isAscii(bytes)) return { number, text: bytes, isBytes: false };
  const buffer = Buffer.from(bytes, 'latin1');
  return isUtf8(buffer) ? { number, text: buffer.toString(), isBytes: false } : { number, text: bytes, isBytes: true };
}

/** The lines of a log, some at a time. A byte-order mark outranks `encoding`. */
export async function* logLines(bytes: AsyncIterable<Buffer>, encoding?: string): AsyncIterable<Line[]> {
  if (encoding !== undefined) checkEncoding(encoding);
  let head = Buffer.alloc(0);
  async function* checked(): AsyncIterable<Buffer> {
    let size = 0;
    for await (const chunk of bytes) {
      if (head.length < HEAD_BYTES) {
        head = Buffer.concat([head, chunk.subarray(0, HEAD_BYTES - head.length)]);
        checkHead(head);
      }
      size += chunk.length;
      checkLogSize(size);
      yield chunk;
    }
  }
  let number = 0;
  for await (const lines of lineBatches(textChunks(checked(), encoding ?? 'latin1'), '')) {
    const isDecoded = encoding !== undefined || markedEncoding(head) !== undefined;
    yield lines.map((text) => (isDecoded ? { number: ++number, text, isBytes: false } : decodeLine(text, ++number)));
  }
}
