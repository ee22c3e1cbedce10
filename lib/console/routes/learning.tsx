import type { JSX } from 'preact';
import type { Change, Changes, Learned } from '../../office/performance/learning.ts';
import { decimal, percent } from '../../text/quantities.ts';
import { call, path } from '../api.ts';
import { formatCount, formatPrice, plural } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { formatInstant } from '../time.ts';
import { Card, Figure } from '../ui/card.tsx';
import { Loaded } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { weekdayName } from '../ui/weekdays.tsx';
import { fromTo, type Line, nameOf } from './route.ts';

type Format = (value: number) => string;

const times: Format = (factor) => `${decimal(factor, 1)}×`;

const was = ({ before, after }: Change, format: Format): string =>
  format(before) === format(after) ? 'As before' : `Was ${format(before)}`;

function Changed({ change, format }: { change: Change; format: Format }): JSX.Element {
  return (
    <>
      {format(change.after)}
      <span class="note">{was(change, format)}</span>
    </>
  );
}

function Findings({ changes, currency }: { changes: Changes; currency: string }): JSX.Element {
  const { clients, lateWillingness, demandSpread, weekdays, relations } = changes;
  const busiest = weekdays.reduce((most, day) => (day.after > most.after ? day : most));
  const figures: [string, Change, Format][] = [
    ['Customers who ask about a departure', clients, formatCount],
    ['Late bookers pay, against early ones', lateWillingness, times],
    ['Departures differ in demand by', demandSpread, percent],
  ];
  if (weekdays.some(({ after }) => after < busiest.after))
    figures.push([`Demand on ${weekdayName(busiest.weekday)}, the busiest day`, busiest, times]);
  return (
    <>
      <dl class="figures">
        {figures.map(([name, change, format]) => (
          <Figure key={name} name={name} note={was(change, format)}>
            {format(change.after)}
          </Figure>
        ))}
      </dl>
      <Table
        label="The trips most asked for"
        rows={relations}
        rowKey={({ from, to }) => JSON.stringify([from.id, to.id])}
        columns={[
          { title: 'Trip', cell: ({ from, to }) => fromTo(nameOf(from), nameOf(to)) },
          {
            title: 'Share of customers',
            kind: 'number',
            cell: ({ share }) => <Changed change={share} format={percent} />,
          },
          {
            title: 'Fare with seats to spare',
            kind: 'number',
            cell: ({ fare }) => <Changed change={fare} format={(price) => formatPrice(price, currency)} />,
          },
        ]}
      />
    </>
  );
}

export function Learning({ line }: { line: Line }): JSX.Element {
  const resource = useResource(line.id, () => call<Learned>('GET', path`/routes/${line.id}/performance/learning`), {
    once: true,
  });
  const when = (instant: string): string => formatInstant(instant, line.timeZone);
  return (
    <Card title="What learning has changed">
      <Loaded resource={resource} what="what was learned">
        {({ learns, refits, since, learnedAt = since.createdAt, changes }) =>
          changes ? (
            <>
              <p class="muted">
                It has learned {plural(refits, 'time')} since the line was last edited, on {when(since.createdAt)}. The
                latest was on {when(learnedAt)}.
              </p>
              <Findings changes={changes} currency={line.currency} />
            </>
          ) : (
            <p class="muted">
              {learns
                ? `Nothing since the line was last edited, on ${when(since.createdAt)}. It learns each night, once enough customers have asked.`
                : 'Learning is off for this line.'}
            </p>
          )
        }
      </Loaded>
    </Card>
  );
}
