// A departure as a DynamoDB item. Every quote and booking is billed by its size, so the parts that grow are packed.
// Format 2 adds to format 1, but for the overrides, which it packs tighter to make room for longer entries.
import { z } from 'zod';
import { type Entry, isLive, type Ledger, loadsOf } from '../sales/bookings/ledger.ts';
import { type DeletedDeparture, type Departure, type DeparturePlan, startOf } from '../sales/departures/departure.ts';
import { stampSchema } from '../sales/departures/stamp.ts';
import { damaged, type Item, type Key, parsed, readItem } from './item.ts';
import { packEntry, unpackEntry } from './packed-entry.ts';
import { overrideOf, overrideRows, packOverrides } from './packed-overrides.ts';
import type { Placeholders } from './placeholders.ts';
import { timeKey } from './time-key.ts';

export const DEPARTURE_FORMAT = 2;

type Attributes = Record<string, unknown>;

export const departureKey = (id: string): Key => ({ pk: `departure#${id}`, sk: 'departure' });

export const departureIdOf = ({ pk, sk }: Key): string | undefined =>
  sk === 'departure' ? pk.split('#')[1] : undefined;

export const listOf = (route: string): string => `departures#${route}`;

const json = <Schema extends z.ZodType>(schema: Schema) => z.preprocess(parsed, schema);
const count = z.int().min(0);
const numbers = z.array(z.number());
const limit = z.number().nullable();

const itemSchema = z.object({
  format: z.int(),
  incarnation: z.string(),
  createdAt: z.number(),
  edition: z.string(),
  controls: z.string(),
  placed: z.string().optional(),
  settings: json(
    z.object({
      route: z.string(),
      departsAt: z.string(),
      minutes: numbers.optional(),
      arrivals: numbers.optional(),
      demandFactor: z.number().optional(),
      seats: count.optional(),
      closed: z.boolean().optional(),
      overrides: z.array(z.tuple([count, count, limit, limit, limit])).optional(),
    }),
  ),
  overrides: z.instanceof(Uint8Array).optional(),
  stopIds: z.array(z.string()).min(2),
  seats: count,
  currency: z.string(),
  routeRevision: count,
  routeTimes: json(z.object({ minutes: numbers, arrivals: numbers }).optional()).optional(),
  onSale: numbers.default([]),
  cancellation: json(z.object({ at: z.number(), actor: z.string(), moveTo: z.string().optional() })).optional(),
  timetable: json(stampSchema).optional(),
  // Its entries are checked as they are unpacked, and the loads against them.
  ledger: z.custom<Record<string, unknown>>((ledger) => typeof ledger === 'object' && ledger !== null),
  loads: numbers,
  live: count,
  version: count,
  watermark: count,
  archive: z.enum(['sorted', 'unsorted']).optional(),
  archivedRevenue: count.default(0),
});

const deletedSchema = z.object({
  deletedBy: z.enum(['operator', 'timetable']),
  timetable: json(stampSchema).optional(),
});

/** The attributes that an edit replaces. Undefined removes one. */
export function planAttributes(plan: DeparturePlan): Attributes {
  const { id, incarnation, createdAt, edition, controls, placed, routeRevision, onSale, shape } = plan;
  const { overrides, ...settings } = plan.settings;
  return {
    format: DEPARTURE_FORMAT,
    ...{ incarnation, createdAt, edition, controls, placed, routeRevision, onSale },
    ...{ stopIds: shape.stopIds, seats: shape.seats, currency: shape.currency },
    settings: JSON.stringify(settings),
    overrides: overrides && packOverrides(shape.stopIds, overrides),
    routeTimes: JSON.stringify(plan.routeTimes),
    cancellation: JSON.stringify(plan.cancellation),
    timetable: JSON.stringify(plan.timetable),
    listPk: listOf(settings.route),
    listSk: timeKey(startOf(plan), id),
  };
}

export function ledgerAttributes({
  entries,
  loads,
  version,
  watermark,
  archive,
  archivedRevenueMinor,
}: Ledger): Attributes {
  const all = [...entries.values()];
  return {
    ledger: Object.fromEntries(all.map((entry) => [entry.nonce, packEntry(entry)])),
    live: all.filter(isLive).length,
    ...{ loads, version, watermark, archive },
    archivedRevenue: archivedRevenueMinor,
  };
}

/** What the first write adds to the ledger of an outdated item, and the conditions on which it may. */
export function ledgerUpgrade(
  p: Placeholders,
  { outdated, ledger }: Departure,
): { when: string[]; attributes: Attributes } {
  if (!outdated) return { when: [], attributes: {} };
  const when = [`${p.name('format')} = ${p.value(1)}`, `watermark = ${p.value(ledger.watermark)}`];
  return { when, attributes: { archive: ledger.archive, archivedRevenue: 0 } };
}

function ledgerOf(item: Item, stored: z.infer<typeof itemSchema>): Ledger {
  const { format, loads, live, version, watermark, archivedRevenue } = stored;
  const legs = stored.stopIds.length - 1;
  const entries = new Map<string, Entry>();
  let liveEntries = 0;
  for (const nonce in stored.ledger) {
    const entry = unpackEntry(nonce, String(stored.ledger[nonce]));
    if (!entry || entry.endLeg > legs) throw damaged(item, `the entry ${nonce} is ${stored.ledger[nonce]}`);
    entries.set(nonce, entry);
    liveEntries += Number(isLive(entry));
  }
  const sums = loadsOf(legs, entries.values());
  if (live !== liveEntries || loads.length !== legs || loads.some((load, leg) => load !== sums[leg])) {
    throw damaged(item, `its ${liveEntries} live entries take ${sums}, but it counts ${live} that take ${loads}`);
  }
  const archive = format === 1 && watermark > 0 ? 'unsorted' : stored.archive;
  return { entries, loads, version, watermark, archive, archivedRevenueMinor: archivedRevenue };
}

export function departureOf(id: string, item: Item): Departure | DeletedDeparture {
  if (item.deletedBy) return { id, ...readItem(item, DEPARTURE_FORMAT, deletedSchema) };
  const stored = readItem(item, DEPARTURE_FORMAT, itemSchema);
  const { incarnation, createdAt, edition, controls, placed, stopIds, seats, currency } = stored;
  const { routeRevision, routeTimes, onSale, cancellation, timetable } = stored;
  const { overrides: rows = stored.overrides && overrideRows(stored.overrides), ...settings } = stored.settings;
  if (rows?.some(([from, to]) => from >= to || to >= stopIds.length)) throw damaged(item, 'an override has no stops');
  return {
    id,
    incarnation,
    createdAt,
    edition,
    controls,
    placed,
    routeRevision,
    routeTimes,
    onSale,
    cancellation,
    timetable,
    settings: rows ? { ...settings, overrides: rows.map((row) => overrideOf(stopIds, row)) } : settings,
    shape: { stopIds, seats, currency },
    ledger: ledgerOf(item, stored),
    outdated: stored.format < DEPARTURE_FORMAT,
  };
}
