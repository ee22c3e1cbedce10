import type { JSX } from 'preact';
import { TIMETABLE_LIMITS } from '../../timetables/limits.ts';
import type { Run } from '../../timetables/timetable.ts';
import { parseWhole, plural } from '../numbers.ts';
import { type Resource, useSlices } from '../resource.ts';
import type { Line } from '../routes/route.ts';
import { formatDates } from '../rules/rule-words.ts';
import { addDays, formatDate, parseDate, parseTime, today } from '../time.ts';
import { Card } from '../ui/card.tsx';
import { Dialog, Opener } from '../ui/dialog.tsx';
import { Field, type Fields, faultAt } from '../ui/form.tsx';
import { Pager } from '../ui/pager.tsx';
import { Empty, Loaded, sentence } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { formatWeekdays, readWeekdays, WeekdayChoices } from '../ui/weekdays.tsx';
import { RetimeRunDialog } from './retime-dialog.tsx';
import { changeTimetable, DEFAULT_DAYS_AHEAD, newRun, type StoredTimetable, timeOn } from './timetable.ts';

interface DialogProps {
  readonly line: Line;
  onClose(): void;
}

export const parseDaysAhead = parseWhole(1, TIMETABLE_LIMITS.daysAhead);

function NewRunDialog({
  line,
  daysAhead = DEFAULT_DAYS_AHEAD,
  onClose,
}: DialogProps & { daysAhead?: number }): JSX.Element {
  async function save(fields: Fields): Promise<string> {
    const [time, weekdays] = [fields.read('time', parseTime), readWeekdays(fields)];
    const [from, to] = [fields.optional('from', parseDate), fields.optional('to', parseDate)];
    if (from && to && to < from) throw faultAt('to', 'This is before the first day.');
    const days = fields.read('daysAhead', parseDaysAhead);
    await changeTimetable(line.id, ({ runs }) => ({
      daysAhead: days,
      runs: [...runs, newRun(line.id, { time, weekdays, from, to }, runs)],
    }));
    return `The ${time} is going on sale.`;
  }
  return (
    <Dialog title="Add a time" submitLabel="Add" action={save} onClose={onClose}>
      <Field name="time" label="Leaves the first stop at" placeholder="08:30" />
      <WeekdayChoices />
      <div class="pair narrow">
        <Field name="from" label="First day (optional)" type="date" />
        <Field name="to" label="Last day (optional)" type="date" />
      </div>
      <Field
        name="daysAhead"
        label="Days on sale ahead"
        inputMode="numeric"
        defaultValue={String(daysAhead)}
        hint="For the whole line."
      />
    </Dialog>
  );
}

function endedOn(run: Run, to: string): Run {
  const also = run.also?.filter((date) => date <= to);
  if (run.from && run.from > to) return { ...run, also, weekdays: [] };
  return { ...run, also, to: run.to && run.to < to ? run.to : to };
}

function WithdrawDialog({ line, run, onClose }: DialogProps & { run: Run }): JSX.Element {
  async function save(fields: Fields): Promise<string> {
    const to = fields.read('to', parseDate);
    await changeTimetable(line.id, ({ runs }) => ({
      runs: runs.map((each) => (each.id === run.id ? endedOn(each, to) : each)),
    }));
    return `It does not run after ${formatDate(to)}.`;
  }
  return (
    <Dialog
      title={`Withdraw the ${timeOn(run, today(line.timeZone))}?`}
      submitLabel="Withdraw"
      danger
      action={save}
      onClose={onClose}
    >
      <Field name="to" label="Last day that it runs" type="date" defaultValue={addDays(today(line.timeZone), 1)} />
      <p>Later departures go off sale. Those with passengers stay, and are listed here for you to keep or cancel.</p>
    </Dialog>
  );
}

function Days({ run }: { run: Run }): JSX.Element {
  const { weekdays, also = [], except = [] } = run;
  const notes = [
    formatDates(run),
    also.length > 0 && `also on ${plural(also.length, 'date')}`,
    except.length > 0 && `not on ${plural(except.length, 'date')}`,
  ];
  return (
    <>
      {formatWeekdays(weekdays) || 'Single dates'}
      <span class="note">{notes.filter(Boolean).join(' · ')}</span>
    </>
  );
}

export function Runs({ line, resource }: { line: Line; resource: Resource<StoredTimetable | null> }): JSX.Element {
  const { value: timetable, reload } = resource;
  const date = today(line.timeZone);
  const runs = timetable?.runs.toSorted((a, b) => timeOn(a, date).localeCompare(timeOn(b, date))) ?? [];
  const { items, paging } = useSlices(line.id, runs, 20);
  const columns: Column<Run>[] = [
    {
      title: 'Leaves at',
      cell: (run) => (
        <>
          {timeOn(run, date)}
          {run.retimed?.map(
            ({ from }) =>
              from > date && <span key={from} class="note">{`${timeOn(run, from)} from ${formatDate(from)}`}</span>,
          )}
        </>
      ),
    },
    { title: 'Days', kind: 'wide', cell: (run) => <Days run={run} /> },
    {
      title: 'Actions',
      kind: 'actions',
      cell: (run) => (
        <span class="row">
          <Opener label="Retime" name={`Retime the ${timeOn(run, date)}`} look="small" needs="change" onClosed={reload}>
            {(onClose) => <RetimeRunDialog run={run} line={line} onClose={onClose} />}
          </Opener>
          <Opener
            label="Withdraw"
            name={`Withdraw the ${timeOn(run, date)}`}
            look="small"
            needs="change"
            onClosed={reload}
          >
            {(onClose) => <WithdrawDialog run={run} line={line} onClose={onClose} />}
          </Opener>
        </span>
      ),
    },
  ];
  const tools = timetable !== undefined && (
    <Opener label="Add a time" look="small" needs="change" onClosed={reload}>
      {(onClose) => <NewRunDialog line={line} daysAhead={timetable?.daysAhead} onClose={onClose} />}
    </Opener>
  );
  return (
    <Card title="Timetable" tools={tools}>
      <Loaded resource={resource} what="the timetable">
        {(stored) =>
          stored?.runs.length ? (
            <>
              <p class={stored.status === 'failed' ? 'notice danger' : 'muted'} role="status">
                {stored.status === 'ready' && `On sale ${plural(stored.daysAhead, 'day')} ahead.`}
                {stored.status === 'applying' && 'Its departures are being brought up to date…'}
                {stored.status === 'failed' &&
                  `Its departures could not be brought up to date. ${sentence(stored.error ?? '')}`}
              </p>
              <Table label="Timetable" rows={items} rowKey={({ id }) => id} columns={columns} />
            </>
          ) : (
            <Empty title="Nothing runs by timetable">With a time here, its departures go on sale by themselves.</Empty>
          )
        }
      </Loaded>
      <Pager paging={paging} what="the timetable" />
    </Card>
  );
}
