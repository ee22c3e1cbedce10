import { InputError } from '../common/input-error.ts';

/** The Unicode encoding that the first bytes show: by their byte-order mark, or by the zeros in UTF-16's ASCII. */
export function markedEncoding(head: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' | undefined {
  const [a, b, c] = head;
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0)) return 'utf-16be';
  return undefined;
}

const UTF_8 = new TextDecoder('utf-8', { fatal: true });

/** UTF-8 or UTF-16 text, without its byte-order mark. */
export function decodeUnicode(bytes: Uint8Array, source?: string): string {
  try {
    const encoding = markedEncoding(bytes);
    return (encoding ? new TextDecoder(encoding, { fatal: true }) : UTF_8).decode(bytes);
  } catch (cause) {
    throw new InputError('is neither UTF-8 nor UTF-16 text; save it as UTF-8', { source, cause });
  }
}
