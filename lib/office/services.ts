import type { TimetableServices } from '../timetables/services.ts';
import type { Keys } from './keys.ts';

export interface OfficeServices extends TimetableServices {
  readonly keys: Keys;
}
