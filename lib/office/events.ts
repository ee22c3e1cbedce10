import type { Event, EventQuery, Fields } from '../common/event.ts';
import { isoOf } from '../common/time.ts';
import type { Services } from '../sales/services.ts';

export interface ShownEvent extends Omit<Event, 'at'> {
  readonly at: string;
}

/** What a passenger needs to hear of. Any other field, also one that is added later, is kept from booking sites. */
const FOR_PASSENGERS = ['route', 'departsAt', 'minutes', 'arrivals', 'seats', 'closed', 'cancelled', 'moveTo'];

const forPassengers = (fields: Fields): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([name]) => FOR_PASSENGERS.includes(name)));

export async function listEvents(
  { events }: Services,
  query: EventQuery,
): Promise<{ items: ShownEvent[]; next?: string }> {
  const { items, next } = await events.read(query);
  const show = ({ at, change, ...event }: Event): ShownEvent => ({
    ...event,
    at: isoOf(at),
    change:
      change && query.forSales ? { before: forPassengers(change.before), after: forPassengers(change.after) } : change,
  });
  return { items: items.map(show), next };
}
