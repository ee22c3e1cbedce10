// The public library. Whatever is exported here is kept working in every later release.
import { loadPricer as loadTablePricer } from './pricing/load.ts';
import type { Pricer, SolveOptions } from './pricing/pricer.ts';
import { solve as solveTables } from './pricing/solve.ts';

export { InputError, type Issue } from './common/input-error.ts';
export type {
  Offer,
  OfferRequest,
  Pricer,
  ProfitRequest,
  SoldTicket,
  SolveOptions,
  TableSummary,
  Ticket,
} from './pricing/pricer.ts';
export type { Route } from './route/schema.ts';

/** The offline phase. Rejects with an InputError if the value is no route, or one too large to solve. */
export const solve: (route: unknown, options?: SolveOptions) => Promise<Pricer> = solveTables;

/** A pricer from what `toBytes` gave. Rejects with an InputError if the bytes are damaged or of a newer format. */
export const loadPricer: (bytes: Uint8Array) => Promise<Pricer> = loadTablePricer;
