import { pricerSeller } from '../../lib/simulation/departure.ts';

/** Fareline's prices for a seller who takes this for the departure's whole demand factor, and infers nothing. */
export const toldStrategy = (pricer, demandFactor: number) => () => pricerSeller(pricer, demandFactor, { watched: [] });
