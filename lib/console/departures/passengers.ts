import type { Passenger } from '../../office/passengers.ts';
import { listAll, path } from '../api.ts';

export type { Passenger };

export const fetchPassengers = (departure: string): Promise<Passenger[]> =>
  listAll(path`/departures/${departure}/passengers`);

/** The best that is known to call someone by. */
export const whoIs = ({ name, reference, code }: Pick<Passenger, 'name' | 'reference' | 'code'>): string =>
  name?.trim() || reference?.trim() || code || 'No name';
