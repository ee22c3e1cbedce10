import type { Rule } from '../../network/rules.ts';
import { toPercent } from '../numbers.ts';
import { formatDate } from '../time.ts';
import { formatWeekdays } from '../ui/weekdays.tsx';

/** Each part of what a rule does, as in "Fares up 15%". */
export function effectsOf({ priceFactor = 1, minFare, maxFare, demandFactor = 1 }: Rule): string[] {
  const [least, most] = [minFare, maxFare].map((bound) => (bound === undefined ? undefined : `${toPercent(bound)}%`));
  const range = least && most ? `${least} to ${most}` : least ? `At least ${least}` : most && `At most ${most}`;
  return [
    priceFactor !== 1 && `Fares ${priceFactor > 1 ? 'up' : 'down'} ${toPercent(Math.abs(priceFactor - 1))}%`,
    range && `${least === most ? `Exactly ${least}` : range} of the usual fare`,
    demandFactor !== 1 && `${demandFactor}× the usual demand`,
  ].filter((effect) => typeof effect === 'string');
}

export function formatDates({ from, to }: { from?: string; to?: string }): string | undefined {
  if (from && to) return from === to ? formatDate(from) : `${formatDate(from)} to ${formatDate(to)}`;
  return from ? `From ${formatDate(from)}` : to && `Until ${formatDate(to)}`;
}

export function timesOf(rule: Rule): string {
  const { weekdays, after, before } = rule;
  const hours = (after || before) && `${after ?? '00:00'} to ${before ?? '24:00'}`;
  return [formatDates(rule), weekdays && formatWeekdays(weekdays), hours].filter(Boolean).join(' · ') || 'Always';
}
