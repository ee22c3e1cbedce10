import type { JSX } from 'preact';
import { InputError } from '../../common/input-error.ts';
import { WEEKDAYS, type Weekday } from '../../route/local-time.ts';
import { Choice, type Fields, Group } from './form.tsx';

export const weekdayName = (day: Weekday): string => day[0].toUpperCase() + day.slice(1);

/** As in "Mon–Fri" or "Fri, Sun". */
export function formatWeekdays(days: readonly Weekday[] = WEEKDAYS): string {
  const names = WEEKDAYS.filter((day) => days.includes(day));
  if (names.length === WEEKDAYS.length) return 'Every day';
  const [first, last] = [names[0], names[names.length - 1]];
  const isRun = names.length > 2 && WEEKDAYS.indexOf(last) - WEEKDAYS.indexOf(first) === names.length - 1;
  return isRun ? `${weekdayName(first)}–${weekdayName(last)}` : names.map(weekdayName).join(', ');
}

export function WeekdayChoices({ days = WEEKDAYS }: { days?: readonly Weekday[] }): JSX.Element {
  return (
    <Group legend="Days of the week">
      <div class="row">
        {WEEKDAYS.map((day) => (
          <Choice key={day} type="checkbox" name="weekday" value={day} defaultChecked={days.includes(day)}>
            {weekdayName(day)}
          </Choice>
        ))}
      </div>
    </Group>
  );
}

/** Undefined for all of them. */
export function readWeekdays(fields: Fields): Weekday[] | undefined {
  const days = WEEKDAYS.filter((day) => fields.all('weekday').includes(day));
  if (days.length === 0) throw new InputError('Tick at least one day of the week.');
  return days.length < WEEKDAYS.length ? days : undefined;
}
