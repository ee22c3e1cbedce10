import type { JSX } from 'preact';
import type { ShownEvent as Event } from '../../office/events.ts';
import { call } from '../api.ts';
import { links } from '../navigation.ts';
import { usePages } from '../resource.ts';
import { InOfficeZone } from '../routes/in-zone.tsx';
import { formatInstant } from '../time.ts';
import { Heading } from '../ui/heading.tsx';
import { Pager } from '../ui/pager.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { changeLines, headline, subjectOf } from './event-words.ts';

function What({ event }: { event: Event }): JSX.Element {
  const { name, link } = subjectOf(event);
  return (
    <>
      {headline(event)}
      {name && <span class="note">{link ? <a href={link}>{name}</a> : name}</span>}
    </>
  );
}

/** A change that takes more is folded away, under the names of its fields. */
const MOST_CHARACTERS = 200;

function Change({ lines }: { lines: readonly string[] }): JSX.Element {
  const list = (
    <ul class="plain">
      {lines.map((line) => (
        <li key={line}>{line}</li>
      ))}
    </ul>
  );
  if (lines.join().length <= MOST_CHARACTERS) return list;
  const names = lines.map((line) => line.split(':')[0]);
  return (
    <details>
      <summary>
        {names.length > 4 ? `${names.slice(0, 3).join(', ')} and ${names.length - 3} more` : names.join(', ')}
      </summary>
      {list}
    </details>
  );
}

const columnsIn = (timeZone: string): Column<Event>[] => [
  { title: 'What', cell: (event) => <What event={event} /> },
  { title: 'Who', cell: ({ actor }) => actor },
  { title: 'When', cell: ({ at }) => formatInstant(at, timeZone) },
  { title: 'Change', kind: 'wide', cell: (event) => event.change && <Change lines={changeLines(event, timeZone)} /> },
];

export function HistoryPage({ subject }: { subject?: string }): JSX.Element {
  const events = usePages<Event>(subject ?? '', (cursor) =>
    call('GET', '/events', { query: { subject, cursor, order: 'newest', limit: 25 } }),
  );
  const about = subject ? `Changes to ${subject.replace(/^.*?\//, '')}` : 'Who changed what';
  return (
    <>
      <Heading
        title="History"
        back={subject ? ['All history', links.history()] : undefined}
        detail={`${about}, newest first.`}
      />
      <div class="card history">
        <InOfficeZone>
          {(timeZone) => (
            <Loaded resource={events} what="the history">
              {({ items }) =>
                items.length === 0 ? (
                  <Empty title="Nobody has changed this" />
                ) : (
                  <Table label="History" rows={items} rowKey={({ id }) => id} columns={columnsIn(timeZone)} />
                )
              }
            </Loaded>
          )}
        </InOfficeZone>
        <Pager paging={events.paging} what="history" />
      </div>
    </>
  );
}
