import iconv from 'iconv-lite';
import { InputError, show } from '../common/input-error.ts';
import { markedEncoding } from './unicode.ts';

const MARK_BYTES = 3;

export function checkEncoding(name: string): void {
  if (!iconv.encodingExists(name)) {
    throw new InputError(`--encoding ${show(name)} is not known; name one such as windows-1252`);
  }
}

/** Text in the Unicode encoding that its first bytes show, or else in `encoding`. Bytes that don't fit become U+FFFD. */
export async function* textChunks(bytes: AsyncIterable<Buffer>, encoding = 'utf-8'): AsyncIterable<string> {
  let head = Buffer.alloc(0);
  let decoder: ReturnType<typeof iconv.getDecoder> | undefined;
  for await (const chunk of bytes) {
    if (decoder) {
      yield decoder.write(chunk);
      continue;
    }
    head = Buffer.concat([head, chunk]);
    if (head.length < MARK_BYTES) continue;
    decoder = iconv.getDecoder((markedEncoding(head) ?? encoding) as iconv.Encoding);
    yield decoder.write(head);
  }
  yield decoder ? (decoder.end() ?? '') : iconv.decode(head, (markedEncoding(head) ?? encoding) as iconv.Encoding);
}
