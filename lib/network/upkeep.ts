import type { CatalogueServices } from '../catalogue/services.ts';
import { allRouteIds } from '../catalogue/stores.ts';
import { removeUnused, removeUnusedOfRoutes } from '../catalogue/unused.ts';
import { mapAtOnce } from '../common/batches.ts';
import type { Network } from './network.ts';

const AT_ONCE = 16;

/**
 * The network's job, each night and when a local server starts. It brings in routes of the first release, mends what a
 * crash left out of the map, and removes unused objects. Each step can be repeated, and cut off.
 */
export async function keepNetwork(services: CatalogueServices & { readonly network: Network }): Promise<void> {
  const { catalogue, solving, network, now } = services;
  const { mapKeeper } = network;
  await mapKeeper.review();
  await mapAtOnce(await allRouteIds(solving.routes), AT_ONCE, (id) => catalogue.upgrade(id));
  await removeUnusedOfRoutes(services);
  await removeUnused(mapKeeper.store, new Set([await mapKeeper.document()]), now());
}
