import type { JSX } from 'preact';
import { SALES_LIMITS } from '../../sales/limits.ts';
import type { ShownOrder } from '../../sales/orders/view.ts';
import { call, type Page } from '../api.ts';
import { links } from '../navigation.ts';
import { formatMoney } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { tripName } from '../routes/route.ts';
import { formatInstant } from '../time.ts';
import { Badge } from '../ui/badge.tsx';
import { Field, Form, required, useForm } from '../ui/form.tsx';
import { Heading } from '../ui/heading.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { isLive, type Order, STATUSES, withLines } from './order.ts';

/** A code may have been taken down in any case, and in groups. */
async function findOrders(text: string): Promise<Order[]> {
  const code = text.replace(/[\s-]/g, '').toUpperCase();
  const queries = /^[A-Z\d]{8}$/.test(code) ? [{ code }, { reference: text }] : [{ reference: text }];
  const pages = await Promise.all(queries.map((query) => call<Page<ShownOrder>>('GET', '/orders', { query })));
  const orders = new Map(pages.flatMap(({ items }) => items).map((order) => [order.id, order]));
  return Promise.all([...orders.values()].map(withLines));
}

const COLUMNS: Column<Order>[] = [
  {
    title: 'Order',
    cell: ({ id, code, name }) => <a href={links.order(id)}>{[code, name].filter(Boolean).join(' · ')}</a>,
  },
  {
    title: 'First trip',
    kind: 'wide',
    cell: ({ tickets }) => {
      const first = tickets.find(isLive) ?? tickets[0];
      return (
        <>
          {tripName(first.line, first)}
          <span class="note">{formatInstant(first.boardsAt, first.line.timeZone)}</span>
        </>
      );
    },
  },
  { title: 'Reference', cell: ({ reference }) => reference || '–' },
  { title: 'Status', cell: ({ status }) => <Badge look={STATUSES[status]} /> },
  { title: 'Total', kind: 'number', cell: ({ total }) => formatMoney(total) },
];

export function OrdersPage({ find = '' }: { find?: string }): JSX.Element {
  const found = useResource(find, async () => (find ? findOrders(find) : null));
  const form = useForm(async (fields) => {
    const text = fields.read('find', required);
    if (text === find) found.reload();
    else location.replace(links.orders(text));
  });
  return (
    <>
      <Heading title="Find an order" />
      <div class="card">
        <Form form={form}>
          <div class="lookup">
            <Field name="find" label="Code or reference" defaultValue={find} maxLength={SALES_LIMITS.textLength} />
            <button type="submit" class="primary">
              Find
            </button>
          </div>
        </Form>
        <div aria-live="polite">
          <Loaded resource={found} what="orders">
            {(orders) =>
              orders?.length === 0 ? (
                <Empty title="No order has this code or reference">
                  A reference must match exactly. A booking that is part of no order is on its departure's page.
                </Empty>
              ) : (
                orders && <Table label="Orders" rows={orders} rowKey={({ id }) => id} columns={COLUMNS} />
              )
            }
          </Loaded>
        </div>
      </div>
    </>
  );
}
