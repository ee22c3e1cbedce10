import type { TablePricer } from '../../pricing/table-pricer.ts';
import type { Services } from '../../sales/services.ts';
import { gainOverUsualFares, type UsualGain } from '../../simulation/usual-gain.ts';

export type EstimatedGain = UsualGain & { readonly estimate: true };

const estimates = new WeakMap<TablePricer, Promise<UsualGain>>();

/** From the revision that is on sale. It is worked out once, and kept for as long as that table is. */
export async function estimatedGain({ catalogue, tables }: Services, id: string): Promise<EstimatedGain> {
  await catalogue.get(id);
  const pricer = await tables.pricer(id);
  const estimate = estimates.get(pricer) ?? gainOverUsualFares(pricer);
  estimates.set(pricer, estimate);
  return { estimate: true, ...(await estimate) };
}
