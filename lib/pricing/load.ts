import { InputError } from '../common/input-error.ts';
import { TablePricer } from './table-pricer.ts';

/** A pricer from what `toBytes` gave. Rejects with an InputError if the bytes are damaged or of a newer format. */
export async function loadPricer(bytes: Uint8Array): Promise<TablePricer> {
  if (!ArrayBuffer.isView(bytes)) throw new InputError('a table must be given as bytes, in a Uint8Array');
  // A copy, as levels are unpacked later, when the caller may have reused its buffer.
  return new TablePricer(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength).slice());
}
