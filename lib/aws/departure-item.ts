// A departure as a DynamoDB item. Every quote and booking is billed by its size, so the parts that grow are packed.
import { ATTEMPT_LENGTH, type Entry, type EntryState } from '../sales/bookings/ledger.ts';
import { type Departure, type DeparturePlan, type Override, startOf } from '../sales/departures/departure.ts';
import { checkFormat, type Item, number, text } from './dynamo-table.ts';
import { timeKey } from './time-key.ts';

const FORMAT = 1;

const LETTERS: Record<EntryState, string> = { held: 'h', confirmed: 'c', cancelled: 'x', abandoned: 'a', expired: 'e' };
const STATES = new Map(Object.entries(LETTERS).map(([state, letter]) => [letter, state as EntryState]));

/** The positions of its two stops, then its limits and whether it is closed. */
type PackedOverride = [number, number, number | null, number | null, 0 | 1 | null];

export const departureKey = (id: string): Item => ({ pk: text(`departure#${id}`), sk: text('departure') });

export const listOf = (route: string): string => `departures#${route}`;

/** A letter for the state, the attempt, and then numbers in base 36: `cJx8_aQ0 5 2 1cf 2t`. */
export function packEntry({ state, attempt, firstLeg, endLeg, seats, priceMinor, order, holdUntil }: Entry): string {
  const numbers = [firstLeg, endLeg, seats, priceMinor, order, ...(holdUntil === undefined ? [] : [holdUntil])];
  return LETTERS[state] + attempt + numbers.map((value) => value.toString(36)).join(' ');
}

/** Not `split` and `parseInt`, which are slow enough to show: every quote reads the whole ledger. */
function base36Numbers(packed: string, start: number): number[] {
  const [space, zero, a] = [32, 48, 97];
  const numbers = [0];
  for (let at = start; at < packed.length; at++) {
    const code = packed.charCodeAt(at);
    const last = numbers.length - 1;
    if (code === space) numbers.push(0);
    else numbers[last] = 36 * numbers[last] + (code < a ? code - zero : code - a + 10);
  }
  return numbers;
}

export function unpackEntry(nonce: string, packed: string): Entry {
  const state = STATES.get(packed[0]);
  if (!state) throw new Error(`the ledger entry ${nonce} is damaged: ${packed}`);
  const attempt = packed.slice(1, 1 + ATTEMPT_LENGTH);
  const [firstLeg, endLeg, seats, priceMinor, order, holdUntil] = base36Numbers(packed, 1 + ATTEMPT_LENGTH);
  return { nonce, attempt, state, firstLeg, endLeg, seats, priceMinor, order, holdUntil };
}

function packOverride(stopIds: readonly string[], { from, to, minPrice, maxPrice, closed }: Override): PackedOverride {
  const flag = closed === undefined ? null : closed ? 1 : 0;
  return [stopIds.indexOf(from), stopIds.indexOf(to), minPrice ?? null, maxPrice ?? null, flag];
}

function unpackOverride(stopIds: readonly string[], [from, to, minPrice, maxPrice, closed]: PackedOverride): Override {
  return {
    from: stopIds[from],
    to: stopIds[to],
    ...(minPrice !== null && { minPrice }),
    ...(maxPrice !== null && { maxPrice }),
    ...(closed !== null && { closed: closed === 1 }),
  };
}

/** The attributes that an edit replaces. */
export function editedAttributes(plan: DeparturePlan): Item {
  const { id, edition, controls, settings, shape } = plan;
  const overrides = settings.overrides?.map((override) => packOverride(shape.stopIds, override));
  return {
    edition: text(edition),
    controls: text(controls),
    settings: text(JSON.stringify({ ...settings, overrides })),
    listSk: text(timeKey(startOf(plan), id)),
  };
}

export function newDepartureItem(plan: DeparturePlan): Item {
  const { id, incarnation, createdAt, routeRevision, settings, shape } = plan;
  return {
    ...departureKey(id),
    ...editedAttributes(plan),
    format: number(FORMAT),
    listPk: text(listOf(settings.route)),
    incarnation: text(incarnation),
    createdAt: number(createdAt),
    routeRevision: number(routeRevision),
    stopIds: { L: shape.stopIds.map(text) },
    seats: number(shape.seats),
    currency: text(shape.currency),
    loads: { L: shape.stopIds.slice(1).map(() => number(0)) },
    ledger: { M: {} },
    live: number(0),
    version: number(0),
    watermark: number(0),
  };
}

export function departureOf(id: string, item: Item): Departure {
  checkFormat(item, FORMAT);
  const stopIds = (item.stopIds.L ?? []).map(({ S = '' }) => S);
  const settings = JSON.parse(item.settings.S ?? '');
  settings.overrides &&= settings.overrides.map((packed: PackedOverride) => unpackOverride(stopIds, packed));
  const entries = new Map<string, Entry>();
  for (const [nonce, { S = '' }] of Object.entries(item.ledger.M ?? {})) entries.set(nonce, unpackEntry(nonce, S));
  return {
    id,
    incarnation: item.incarnation.S ?? '',
    createdAt: Number(item.createdAt.N),
    edition: item.edition.S ?? '',
    controls: item.controls.S ?? '',
    settings,
    shape: { stopIds, seats: Number(item.seats.N), currency: item.currency.S ?? '' },
    routeRevision: Number(item.routeRevision.N),
    ledger: {
      entries,
      loads: (item.loads.L ?? []).map(({ N }) => Number(N)),
      version: Number(item.version.N),
      watermark: Number(item.watermark.N),
    },
  };
}
