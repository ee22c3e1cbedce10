import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { InputError } from '../../common/input-error.ts';
import { textCell } from '../../text/csv-writer.ts';
import type { BookedDeparture } from '../../timetables/retime.ts';
import type { Run } from '../../timetables/timetable.ts';
import { call, path } from '../api.ts';
import { Booked } from '../departures/booked.tsx';
import { fetchPassengers } from '../departures/passengers.ts';
import { downloadCsv } from '../download.ts';
import { plural } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { type Line, stopName } from '../routes/route.ts';
import { addDays, formatDate, formatInstant, isDate, parseDate, parseTime, today } from '../time.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Choice, Field, type Fields } from '../ui/form.tsx';
import { Loaded } from '../ui/states.tsx';
import { announce } from '../ui/toast.tsx';
import { settle } from './conflicts.tsx';
import { fetchTimetable, pause, timeOn } from './timetable.ts';

const MOST_WAITS = 60;

function isTime(text: string): boolean {
  try {
    return !!parseTime(text);
  } catch {
    return false;
  }
}

async function downloadContacts(booked: readonly BookedDeparture[], line: Line): Promise<void> {
  const rows = ['left_at,leaves_at,name,contact,code,reference,from,to,seats'];
  for (const { departure, departsAt, newDepartsAt } of booked) {
    const times = [departsAt, newDepartsAt].map((instant) => formatInstant(instant, line.timeZone));
    for (const { name, contact, code, reference, from, to, seats } of await fetchPassengers(departure)) {
      const texts = [...times, name, contact, code, reference, stopName(line, from), stopName(line, to)];
      rows.push([...texts.map((text) => textCell(text)), seats].join(','));
    }
  }
  downloadCsv(`whom-to-tell-${line.id}.csv`, `${rows.join('\r\n')}\r\n`);
}

function BookedDay({ departure, departsAt, seats, line }: BookedDeparture & { line: Line }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        {formatInstant(departsAt, line.timeZone)} · {plural(seats, 'seat')} sold
      </summary>
      {isOpen && <Booked departure={departure} line={line} />}
    </details>
  );
}

function Warning({ booked, line }: { booked: readonly BookedDeparture[]; line: Line }): JSX.Element {
  if (booked.length === 0) return <p class="notice">Nobody is booked on these departures.</p>;
  return (
    <>
      <div class="notice warning stacked">
        <strong>Passengers are booked on {plural(booked.length, 'departure')}. Fareline does not tell them.</strong>
        <div class="scrolling">
          {booked.map((touched) => (
            <BookedDay key={touched.departure} {...touched} line={line} />
          ))}
        </div>
        <button
          type="button"
          class="small"
          onClick={() => downloadContacts(booked, line).catch((error) => announce(error.message))}
        >
          Download whom to tell
        </button>
      </div>
      <Choice type="checkbox" name="follow" defaultChecked hint="Otherwise they keep their time until you settle each.">
        Retime the booked departures too
      </Choice>
    </>
  );
}

/** Booked departures can follow the timetable only once it has been applied. Gives how many did not. */
async function bringAlong(route: string, booked: readonly BookedDeparture[]): Promise<number> {
  for (let waits = 0; (await fetchTimetable(route))?.status === 'applying'; waits++) {
    if (waits === MOST_WAITS) return booked.length;
    await pause();
  }
  let left = 0;
  for (const { departure } of booked) await settle(departure, 'follow').catch(() => left++);
  return left;
}

export function RetimeRunDialog({ run, line, onClose }: { run: Run; line: Line; onClose(): void }): JSX.Element {
  const [from, setFrom] = useState(addDays(today(line.timeZone), 1));
  const [time, setTime] = useState('');
  const retime = (body: object): Promise<{ booked: BookedDeparture[] }> =>
    call('POST', path`/routes/${line.id}/runs/${run.id}/retime`, { body });
  const canPreview = isDate(from) && isTime(time);
  const preview = useResource(`${from} ${canPreview && parseTime(time)}`, async () =>
    canPreview ? retime({ from, time: parseTime(time), preview: true }) : null,
  );

  async function save(fields: Fields): Promise<string> {
    const change = { from: fields.read('from', parseDate), time: fields.read('time', parseTime) };
    if (!preview.value) throw new InputError('Wait to see who is booked, and then retime.');
    const { booked } = await retime(change);
    const left = fields.text('follow') ? await bringAlong(line.id, booked) : booked.length;
    const rest = left > 0 ? ` Still to settle: ${plural(left, 'booked departure')}.` : '';
    return `From ${formatDate(change.from)} it leaves at ${change.time}.${rest}`;
  }

  return (
    <Dialog
      title={`Retime the ${timeOn(run, today(line.timeZone))}`}
      submitLabel="Retime"
      action={save}
      onClose={onClose}
    >
      <div class="pair narrow">
        <Field
          name="from"
          label="From this day on"
          type="date"
          value={from}
          onInput={(event) => setFrom(event.currentTarget.value)}
        />
        <Field
          name="time"
          label="New time"
          placeholder="08:30"
          value={time}
          onInput={(event) => setTime(event.currentTarget.value.trim())}
        />
      </div>
      <div class="stack" aria-live="polite">
        <Loaded resource={preview} what="who is booked">
          {(found) => found && <Warning booked={found.booked} line={line} />}
        </Loaded>
      </div>
      <p class="note">For a single day, open that departure and choose Retime.</p>
    </Dialog>
  );
}
