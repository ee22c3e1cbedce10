import { toMinor } from '../../common/currency.ts';
import { formatPath, InputError, show } from '../../common/input-error.ts';
import type { Ticket } from '../bookings/ticket.ts';
import type { Services } from '../services.ts';

export const ADULT = 'adult';

/** Who travels, as a request says it: by `passengers` of each type, or by `seats` for adults. Default one adult. */
export interface PartyRequest {
  readonly seats?: number;
  readonly passengers?: Readonly<Record<string, number>>;
}

export interface Party {
  readonly seats: number;
  /** Whether the request named types, so that the answer shows their fares. */
  readonly isByType: boolean;
  /** One ticket for each type, at its share of an adult's price. Half a minor unit rounds up. */
  tickets(priceMinor: number): Ticket[];
}

export async function partyOf({ network }: Services, { seats = 1, passengers }: PartyRequest): Promise<Party> {
  const types = passengers ? (await network.settings()).passengerTypes : {};
  const factors = new Map(Object.entries({ ...types, [ADULT]: { factor: 1 } }));
  const groups = Object.entries(passengers ?? { [ADULT]: seats }).map(([type, count]) => {
    const { factor } = factors.get(type) ?? {};
    if (factor !== undefined) return { type, count, factor };
    const message = `is not a passenger type; there are ${[...factors.keys()].map(show).join(', ')}`;
    throw new InputError([{ path: formatPath(['passengers', type]), message }]);
  });
  const present = groups.filter(({ count }) => count > 0);
  return {
    seats: present.reduce((sum, { count }) => sum + count, 0),
    isByType: passengers !== undefined,
    tickets: (priceMinor) =>
      present.map(({ type, count, factor }, i) => ({
        number: i + 1,
        type,
        seats: count,
        priceMinor: toMinor(priceMinor * factor, 0),
      })),
  };
}
