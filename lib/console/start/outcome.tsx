import type { JSX } from 'preact';
import type { Edition, Outcome } from '../../gtfs/sync/browser.ts';
import { links } from '../navigation.ts';
import { formatCount, formatPrice, plural } from '../numbers.ts';
import { useSlices } from '../resource.ts';
import { Figure } from '../ui/card.tsx';
import { Pager } from '../ui/pager.tsx';
import { sentence } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { inFormWords } from './feed-reader.ts';

type FeedRoute = Edition['routes'][number];

const MOST_LISTED = 200;

function fareRange({ outline: { fares, currency } }: FeedRoute): string {
  const prices = fares.map(({ fare }) => fare);
  return [...new Set([Math.min(...prices), Math.max(...prices)])]
    .map((fare) => formatPrice(fare, currency))
    .join(' – ');
}

const COLUMNS: Column<FeedRoute>[] = [
  { title: 'Line', cell: ({ name, outline }) => outline.name ?? name },
  { title: 'Stops', kind: 'number', cell: ({ outline }) => outline.stops.length },
  { title: 'Times', kind: 'number', cell: ({ runs }) => runs.length },
  { title: 'Usual fares', kind: 'number', cell: fareRange },
];

function Listed({
  title,
  lines,
  open,
}: {
  title: string;
  lines: readonly string[];
  open?: boolean;
}): JSX.Element | null {
  if (lines.length === 0) return null;
  return (
    <details open={open}>
      <summary>
        {title} ({formatCount(lines.length)})
      </summary>
      <ul>
        {lines.slice(0, MOST_LISTED).map((line) => (
          <li key={line}>{inFormWords(line)}</li>
        ))}
        {lines.length > MOST_LISTED && <li>and {formatCount(lines.length - MOST_LISTED)} more</li>}
      </ul>
    </details>
  );
}

/** What a feed would do, or has done. */
export function FeedOutcome({
  edition,
  outcome,
  isDone,
}: {
  edition: Edition;
  outcome: Outcome;
  isDone: boolean;
}): JSX.Element {
  const { routes, runs, departures, changes, conflicts, skipped, failed, remarks } = outcome;
  const { items, paging } = useSlices('lines', edition.routes, 10);
  const kinds = (['new', 'changed', 'withdrawn'] as const).flatMap((kind) => {
    const count = changes.filter(({ change }) => change === kind).length;
    return count > 0 ? `${count} ${kind}` : [];
  });
  return (
    <>
      {isDone && (
        <p class={`notice ${failed.length > 0 ? 'warning' : 'good'}`}>
          {failed.length > 0
            ? `The feed is on sale, but for ${plural(failed.length, 'line')}.`
            : 'The feed is on sale.'}
          <a href={links.departures()}>See the departures</a>
        </p>
      )}
      <dl class="figures">
        <Figure name="Lines" note={kinds.join(', ') || 'None of them changes'}>
          {formatCount(routes)}
        </Figure>
        <Figure name="Times in their timetables">{formatCount(runs)}</Figure>
        <Figure name="New departures" note={`Today and ${plural(edition.daysAhead, 'day')} on`}>
          {formatCount(departures.created)}
        </Figure>
        <Figure
          name="Moved or removed"
          note={departures.removed > 0 ? `${formatCount(departures.removed)} of them removed` : undefined}
        >
          {formatCount(departures.moved + departures.removed)}
        </Figure>
      </dl>
      <Table
        label="Lines of the feed"
        rows={items}
        rowKey={(route) => edition.routes.indexOf(route)}
        columns={COLUMNS}
      />
      <Pager paging={paging} what="lines" />
      <Listed title="Lines that failed" open lines={failed.map(({ route, error }) => `${route}: ${error}`)} />
      <Listed
        title="Booked departures for you to settle"
        open
        lines={conflicts.map(({ departure, reason }) => `${departure}: ${reason}`)}
      />
      <Listed
        title="Trips left out"
        open={skipped.length < 10}
        lines={skipped.map(({ trip, reason }) => `${trip}: ${reason}`)}
      />
      <Listed title="Guesses and notes" open lines={[...edition.remarks, ...remarks].map(sentence)} />
    </>
  );
}
