import type { JSX } from 'preact';
import { InputError } from '../../common/input-error.ts';
import type { Conflict } from '../../timetables/conflicts.ts';
import { call, listAll, path } from '../api.ts';
import { Booked } from '../departures/booked.tsx';
import { links } from '../navigation.ts';
import { useResource, useSlices } from '../resource.ts';
import type { Line } from '../routes/route.ts';
import { formatInstant } from '../time.ts';
import { Card } from '../ui/card.tsx';
import { Dialog, Opener } from '../ui/dialog.tsx';
import { Choice, type Fields, Group } from '../ui/form.tsx';
import { Pager } from '../ui/pager.tsx';
import { Loaded, sentence } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';

export const settle = (departure: string, choice: string): Promise<unknown> =>
  call('POST', path`/departures/${departure}/settle`, { body: { choice } });

/** A departure's id ends in the date of its run. */
async function fetchConflict(departure: string): Promise<Conflict | null> {
  const date = departure.slice(-8).replace(/(....)(..)/, '$1-$2-');
  const conflicts = await listAll<Conflict>('/conflicts', { from: date, to: date });
  return conflicts.find((conflict) => conflict.departure === departure) ?? null;
}

export function SettleDialog({
  departure,
  line,
  onClose,
}: {
  departure: string;
  line: Line;
  onClose(): void;
}): JSX.Element {
  const conflict = useResource(departure, () => fetchConflict(departure), { once: true });
  async function save(fields: Fields): Promise<string> {
    if (!fields.text('choice')) throw new InputError('Choose what happens to this departure.');
    await settle(departure, fields.text('choice'));
    return 'Settled.';
  }
  return (
    <Dialog title="Settle with the timetable" submitLabel="Settle" action={save} onClose={onClose}>
      <Loaded resource={conflict} what="the timetable">
        {(found) =>
          found ? (
            <>
              <p>{sentence(found.reason)}</p>
              <Group legend="This departure should">
                {found.timetable && (
                  <Choice
                    type="radio"
                    name="choice"
                    value="follow"
                    hint="Its passengers come along, with their tickets."
                  >
                    Follow the timetable: {formatInstant(found.timetable.departsAt, line.timeZone)}
                  </Choice>
                )}
                <Choice type="radio" name="choice" value="keep">
                  Run as it is: {formatInstant(found.departsAt, line.timeZone)}
                </Choice>
              </Group>
              {!found.timetable && (
                <p class="note">If it should not run, go back and choose Cancel departure on its page.</p>
              )}
              <Booked departure={departure} line={line} />
            </>
          ) : (
            <p>This is settled already.</p>
          )
        }
      </Loaded>
    </Dialog>
  );
}

export function Conflicts({ line, version }: { line: Line; version: unknown }): JSX.Element | null {
  const conflicts = useResource(line.id, () => listAll<Conflict>('/conflicts', { route: line.id }), { version });
  const { items, paging } = useSlices(line.id, conflicts.value ?? [], 10);
  if (items.length === 0 && !conflicts.error) return null;
  const columns: Column<Conflict>[] = [
    {
      title: 'Departure',
      cell: ({ departure, departsAt }) => (
        <a href={links.departure(departure)}>{formatInstant(departsAt, line.timeZone)}</a>
      ),
    },
    { title: 'Why', kind: 'wide', cell: ({ reason }) => sentence(reason) },
    {
      title: 'Actions',
      kind: 'actions',
      cell: ({ departure, departsAt }) => (
        <Opener
          label="Settle"
          name={`Settle ${formatInstant(departsAt, line.timeZone)}`}
          look="small"
          needs="change"
          onClosed={conflicts.reload}
        >
          {(onClose) => <SettleDialog departure={departure} line={line} onClose={onClose} />}
        </Opener>
      ),
    },
  ];
  return (
    <Card title="Departures that differ from the timetable">
      <Loaded resource={conflicts} what="departures">
        {() => (
          <Table label="Departures that differ" rows={items} rowKey={({ departure }) => departure} columns={columns} />
        )}
      </Loaded>
      <Pager paging={paging} what="departures that differ" />
    </Card>
  );
}
