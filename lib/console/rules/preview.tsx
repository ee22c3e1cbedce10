import type { JSX } from 'preact';
import type { Money } from '../../common/money.ts';
import type { RulePreview } from '../../sales/quotes/rule-preview.ts';
import { formatMoney, plural } from '../numbers.ts';
import { fromTo } from '../routes/route.ts';
import { formatInstant } from '../time.ts';
import { type Column, Table } from '../ui/table.tsx';

type Sample = RulePreview['samples'][number];

const fare = (price?: Money): string => (price ? formatMoney(price) : 'Not on sale');

const COLUMNS: Column<Sample>[] = [
  {
    title: 'Departure',
    cell: ({ departsAt, timeZone, from, to, fromName, toName }) => (
      <>
        {formatInstant(departsAt, timeZone)}
        <span class="note">{fromTo(fromName ?? from, toName ?? to)}</span>
      </>
    ),
  },
  { title: 'Usual fare', kind: 'number', cell: ({ usualFare }) => (usualFare ? formatMoney(usualFare) : 'None') },
  { title: 'Now', kind: 'number', cell: ({ before }) => fare(before) },
  { title: 'With the rule', kind: 'number', cell: ({ after }) => <strong>{fare(after)}</strong> },
];

export function Preview({ preview: { departures, routes, more, samples } }: { preview: RulePreview }): JSX.Element {
  if (departures === 0) {
    return (
      <p class="notice warning">It applies to no departure that is on sale now. It will to any that come later.</p>
    );
  }
  return (
    <>
      <p class="notice info">
        It applies to {more && 'at least '}
        {plural(departures, 'departure')} on {plural(routes, 'line')}, and to any that come on sale later.
      </p>
      <Table label="Sample fares" rows={samples} rowKey={({ departure }) => departure} columns={COLUMNS} />
    </>
  );
}
