// An event in a ticket office's words.

import type { Money } from '../../common/money.ts';
import type { ShownEvent as Event } from '../../office/events.ts';
import { links } from '../navigation.ts';
import { formatMoney, toPercent } from '../numbers.ts';
import { formatInstant } from '../time.ts';

const NOUNS = new Map([
  ['route', 'line'],
  ['rule', 'fare rule'],
  ['order', 'tickets'],
]);

const VERBS = new Map([
  ['key.created', 'made'],
  ['key.deleted', 'revoked'],
  ['timetable.applied', 'turned into departures'],
]);

const FIELDS = new Map([
  ['departsAt', 'leaves'],
  ['route', 'line'],
  ['routes', 'lines'],
  ['demandFactor', 'expected demand'],
  ['overrides', 'fare limits'],
  ['priceFactor', 'fares'],
  ['minFare', 'lowest fare'],
  ['maxFare', 'highest fare'],
  ['minPrice', 'lowest fare'],
  ['maxPrice', 'highest fare'],
  ['moveTo', 'passengers moved to'],
  ['minChangeMinutes', 'minutes to change'],
  ['daysAhead', 'days on sale'],
  ['relations', 'trips'],
  ['runs', 'times'],
  ['factor', 'pays'],
  ['share', 'refund'],
]);

const SHARES = ['priceFactor', 'minFare', 'maxFare', 'factor', 'share'];

const LINKS = new Map<string, (id: string) => string>([
  ['departures', links.departure],
  ['routes', links.route],
  ['timetables', links.route],
  ['rules', links.rules],
  ['orders', links.order],
]);

const capital = (text: string): string => text.replace(/^./, (first) => first.toUpperCase());

const fieldName = (name: string): string =>
  FIELDS.get(name) ?? name.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

function valueText(name: string, value: unknown, timeZone: string): string {
  if (value === undefined || value === null) return 'none';
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value === 'number' && SHARES.includes(name)) return `${toPercent(value)}%`;
  if (name === 'departsAt') return formatInstant(String(value), timeZone);
  if (typeof value === 'number') return value.toLocaleString('en', { maximumFractionDigits: 3 });
  if (typeof value !== 'object') return String(value);
  if (Array.isArray(value)) {
    return (
      value.map((entry) => valueText('', entry, timeZone)).join(typeof value[0] === 'object' ? '; ' : ', ') || 'none'
    );
  }
  if ('amount' in value && 'scale' in value) return formatMoney(value as Money);
  const parts = Object.entries(value).map(([part, inner]) => `${fieldName(part)} ${valueText(part, inner, timeZone)}`);
  return parts.join(', ') || 'none';
}

/** As in "Fare rule changed". */
export function headline({ type }: Event): string {
  const [noun, verb = ''] = type.split('.');
  return capital(`${NOUNS.get(noun) ?? noun} ${VERBS.get(type) ?? verb.replaceAll('-', ' ')}`);
}

/** What the event is about, with its page unless the event removed it. */
export function subjectOf({ type, subject, change }: Event): { name?: string; link?: string } {
  const [kind, id] = subject.split('/');
  const tickets = change?.before.tickets ?? change?.after.tickets;
  // A ticket's id starts with its order's code.
  const code = Array.isArray(tickets) ? String(tickets[0]).split('-')[0] : undefined;
  return {
    name: kind === 'keys' ? undefined : (code ?? id),
    link: type.endsWith('.deleted') ? undefined : LINKS.get(kind)?.(id),
  };
}

/** One line for each field, as in "Seats: 40 → 51". */
export function changeLines({ change }: Event, timeZone: string): string[] {
  const { before = {}, after = {} } = change ?? {};
  return Object.keys({ ...before, ...after }).map((name) => {
    const [was, is] = [before, after].map((side) => (name in side ? valueText(name, side[name], timeZone) : undefined));
    return `${capital(fieldName(name))}: ${was && is ? `${was} → ${is}` : (is ?? `was ${was}`)}`;
  });
}
