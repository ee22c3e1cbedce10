import type { CatalogueServices } from '../catalogue/services.ts';
import type { Contention } from '../common/contention.ts';
import type { Network } from '../network/network.ts';
import type { Calendars } from './journeys/calendar.ts';
import type { Starts } from './journeys/starts.ts';
import type { Secrets } from './secrets.ts';
import type { SalesStores } from './stores.ts';

/** Everything that the service's rules need from the world. lib/aws/wiring.ts puts it together. */
export interface Services extends CatalogueServices, SalesStores {
  /** Unpredictable, outside tests. */
  readonly randomBytes: (length: number) => Uint8Array;
  readonly quoteSeconds: number;
  readonly network: Network;
  readonly starts: Starts;
  readonly calendars: Calendars;
  readonly secrets: Secrets;
  readonly contention: Contention;
}
