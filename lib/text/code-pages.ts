// Apart from lines.ts, since iconv-lite needs Node. It has the DOS and Mac code pages that browsers lack.
import iconv from 'iconv-lite';
import { InputError, show } from '../common/input-error.ts';
import type { Encoding } from './lines.ts';

/** What `--encoding` names, if it is given. */
export function namedEncoding(name: string | undefined): Encoding | undefined {
  if (name === undefined) return undefined;
  if (!iconv.encodingExists(name)) {
    throw new InputError(`--encoding ${show(name)} is not known; name one such as windows-1252`);
  }
  return () => {
    const decoder = iconv.getDecoder(name);
    return (chunk) => (chunk ? decoder.write(Buffer.from(chunk)) : (decoder.end() ?? ''));
  };
}
