import type { Services } from '../sales/services.ts';
import type { Keys } from './keys.ts';

export interface OfficeServices extends Services {
  readonly keys: Keys;
}
