// What a caller may ask of an order by its id, its code or its reference.
import { InputError, show } from '../../common/input-error.ts';
import type { Page, PageRequest } from '../../common/page.ts';
import { Refusal } from '../../common/refusal.ts';
import { checkConfirmed } from '../bookings/lifecycle.ts';
import type { Services } from '../services.ts';
import { cancelTickets, confirmHolds, currentOrder, eraseContact } from './lifecycle.ts';
import { asOf, type Order } from './order.ts';
import { type ShownOrder, showOrder, showOrders, ticketId } from './view.ts';

const isShown = (order: Order): boolean => order.rides.length > 0 && !order.implicit;

export async function findOrder(services: Services, id: string): Promise<Order> {
  const order = await currentOrder(services, id);
  if (!order || !isShown(order)) throw new Refusal('not-found', `there is no order ${show(id)}`);
  return order;
}

/** Rising, and each once. */
export function ticketNumbers(order: Order, ids: readonly string[]): number[] {
  const known = new Map(
    order.rides.flatMap(({ tickets }) => tickets.map((ticket) => [ticketId(order, ticket), ticket.number])),
  );
  const issues = ids.flatMap((id, i) =>
    known.has(id) ? [] : { path: `tickets[${i}]`, message: `${show(id)} is not a ticket of this order` },
  );
  if (issues.length > 0) throw new InputError(issues);
  return [...new Set(ids.flatMap((id) => known.get(id) ?? []))].sort((a, b) => a - b);
}

export async function getOrder(services: Services, id: string): Promise<ShownOrder> {
  return showOrder(services, await findOrder(services, id));
}

export async function confirmOrder(services: Services, id: string): Promise<ShownOrder> {
  await findOrder(services, id);
  const order = await showOrder(services, await confirmHolds(services, id));
  checkConfirmed(`order ${show(id)}`, order);
  return order;
}

export async function cancelOrder(
  services: Services,
  id: string,
  { tickets, actor }: { readonly tickets?: readonly string[]; readonly actor: string },
): Promise<ShownOrder> {
  const order = await findOrder(services, id);
  const numbers = tickets && ticketNumbers(order, tickets);
  return showOrder(
    services,
    await cancelTickets(services, id, ({ number }) => numbers?.includes(number) ?? true, { actor }),
  );
}

export async function eraseOrderContact(services: Services, id: string): Promise<void> {
  await findOrder(services, id);
  await eraseContact(services, id);
}

interface OrderQuery extends PageRequest {
  readonly reference?: string;
  /** As it was heard: in any case, with any spaces or dashes. */
  readonly code?: string;
}

export async function listOrders(
  services: Services,
  { reference, code, ...page }: OrderQuery,
): Promise<Page<ShownOrder>> {
  const { orders } = services;
  let found: Page<Order>;
  if (code !== undefined) found = { items: await orders.withCode(code.toUpperCase().replaceAll(/[\s-]/g, '')) };
  else if (reference !== undefined) found = await orders.withReference(reference, page);
  else throw new InputError([{ path: 'code', message: 'is missing; give a `code` or a `reference` to look for' }]);
  const items = found.items.filter((order) => isShown(order) && (reference ?? order.reference) === order.reference);
  return {
    items: await showOrders(
      services,
      items.map((order) => asOf(order, services.now())),
    ),
    next: found.next,
  };
}
