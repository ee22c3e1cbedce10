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
import { Field, type Fields } from '../ui/form.tsx';
import { Pager } from '../ui/pager.tsx';
import { Empty, Loaded, sentence } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { formatWeekdays, readWeekdays, WeekdayChoices } from '../ui/weekdays.tsx';
import { RetimeRunDialog } from './retime-dialog.tsx';
import { DEFAULT_DAYS_AHEAD, newRun, type StoredTimetable, saveTimetable, timeOn } from './timetable.ts';

interface DialogProps {
  readonly line: Line;
  readonly timetable: StoredTimetable | null;
  onClose(): void;
}

export const parseDaysAhead = parseWhole(1, TIMETABLE_LIMITS.daysAhead);

function NewRunDialog({ line, timetable, onClose }: DialogProps): JSX.Element {
  const { runs = [], daysAhead = DEFAULT_DAYS_AHEAD } = timetable ?? {};
  async function save(fields: Fields): Promise<string> {
    const [from, to] = [fields.optional('from', parseDate), fields.optional('to', parseDate)];
    const run = newRun(
      line.id,
      { time: fields.read('time', parseTime), weekdays: readWeekdays(fields), from, to },
      runs,
    );
    await saveTimetable(line.id, timetable, {
      daysAhead: fields.read('daysAhead', parseDaysAhead),
      runs: [...runs, run],
    });
    return `The ${run.time} is going on sale.`;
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

function WithdrawDialog({
  line,
  timetable,
  run,
  onClose,
}: DialogProps & { timetable: StoredTimetable; run: Run }): JSX.Element {
  async function save(fields: Fields): Promise<string> {
    const to = fields.read('to', parseDate);
    const also = run.also?.filter((date) => date <= to);
    const neverRuns = run.from !== undefined && run.from > to;
    const ended = neverRuns
      ? { ...run, also, weekdays: [] }
      : { ...run, also, to: run.to && run.to < to ? run.to : to };
    await saveTimetable(line.id, timetable, {
      ...timetable,
      runs: timetable.runs.map((each) => (each.id === run.id ? ended : each)),
    });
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
  const columnsOf = (stored: StoredTimetable): Column<Run>[] => [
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
            {(onClose) => <WithdrawDialog run={run} line={line} timetable={stored} onClose={onClose} />}
          </Opener>
        </span>
      ),
    },
  ];
  const tools = timetable !== undefined && (
    <Opener label="Add a time" look="small" needs="change" onClosed={reload}>
      {(onClose) => <NewRunDialog line={line} timetable={timetable} onClose={onClose} />}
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
              <Table label="Timetable" rows={items} rowKey={({ id }) => id} columns={columnsOf(stored)} />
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
