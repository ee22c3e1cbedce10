import { decodeTables } from './table-format.ts';
import { TablePricer } from './table-pricer.ts';

/** A pricer from what `toBytes` gave. Rejects with an InputError if the bytes are damaged or of a newer format. */
export async function loadPricer(bytes: Uint8Array): Promise<TablePricer> {
  return new TablePricer(decodeTables(bytes));
}
