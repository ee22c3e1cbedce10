import { InputError } from '../../common/input-error.ts';
import { namedEncoding } from '../../text/code-pages.ts';
import { type Bytes, type Line, textLines } from '../../text/lines.ts';
import { LOG_LIMITS } from './format.ts';

export { isAscii, type Line } from '../../text/lines.ts';

export function checkLogSize(bytes: number): void {
  if (bytes <= LOG_LIMITS.bytes) return;
  throw new InputError(`is larger than the limit of ${LOG_LIMITS.bytes / 2 ** 20} MB; keep its newest rows`);
}

async function* withinLimit(bytes: Bytes): AsyncIterable<Uint8Array> {
  let size = 0;
  for await (const chunk of bytes) {
    size += chunk.length;
    checkLogSize(size);
    yield chunk;
  }
}

/** The lines of a log, some at a time. */
export function logLines(bytes: Bytes, encoding?: string): AsyncIterable<Line[]> {
  return textLines(withinLimit(bytes), '', namedEncoding(encoding));
}
