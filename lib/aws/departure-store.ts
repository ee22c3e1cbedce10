import { z } from 'zod';
import { inBatches, mapAtOnce } from '../common/batches.ts';
import { decodeCursor, encodeCursor, fitting } from '../common/page.ts';
import { DAY_MS } from '../common/time.ts';
import { capacityOf, type Departure, isDeleted, startOf } from '../sales/departures/departure.ts';
import type { DepartureQuery, DepartureStore } from '../sales/stores.ts';
import {
  DEPARTURE_FORMAT,
  departureKey,
  departureOf,
  ledgerAttributes,
  ledgerUpgrade,
  planAttributes,
} from './departure-item.ts';
import { idIn, isListedAs, listKeys, pointerOf, startIn } from './departure-lists.ts';
import type { Update } from './dynamo-table.ts';
import { expiryAt } from './item.ts';
import type { Outbox } from './outbox.ts';
import type { Placeholders } from './placeholders.ts';
import { TABLE_SCHEMA } from './table-schema.ts';
import type { TimelineBackfill } from './timeline-backfill.ts';

const WRITES_AT_ONCE = 25;
/** A deletion's marker outlasts the departure's date, and its own event, by this long. */
const MARKER_MS = 7 * DAY_MS;

const listKeySchema = z.string().regex(/^[\w:.-]{24}#[\w.-]{1,64}(#[\w-]{1,40})?$/);

const unedited = (p: Placeholders, { edition }: Departure): string => `edition = ${p.value(edition)}`;

/** Of a departure that was read as never booked. Whatever leaves a ledger raises its watermark. */
const stillUnbooked = (p: Placeholders, { ledger }: Departure): string[] => [
  `size(ledger) = ${p.value(0)}`,
  `watermark = ${p.value(ledger.watermark)}`,
];

export function departureStore(outbox: Outbox, backfill: TimelineBackfill, now: () => number): DepartureStore {
  const { table } = outbox;

  const find: DepartureStore['find'] = async (ids) =>
    (await table.getAll(ids.map(departureKey))).map((item, i) => item && departureOf(ids[i], item));

  const getAll: DepartureStore['getAll'] = async (ids) =>
    (await find(ids)).map((found) => (found && isDeleted(found) ? undefined : found));

  async function listed(route: string | undefined, keys: readonly string[]): Promise<(Departure | undefined)[]> {
    const found = await getAll(keys.map(idIn));
    return found.map((departure, i) => (departure && isListedAs(departure, route, keys[i]) ? departure : undefined));
  }

  async function keysOf(query: Omit<DepartureQuery, 'limit'>, limit: number, last?: string): Promise<string[]> {
    if (query.route === undefined) await backfill.require();
    return listKeys(table, query, limit, last);
  }

  /** A pointer that stays behind only costs its readers a read. */
  const dropPointer = (departure: Departure): Promise<void> => table.delete([pointerOf(departure)]).catch(() => {});

  return {
    find,
    getAll,
    get: async (id) => (await getAll([id]))[0],

    async list({ limit, cursor, ...query }) {
      const list = query.route === undefined ? 'departures' : `departures of ${query.route}`;
      const last = cursor === undefined ? undefined : decodeCursor(list, cursor, listKeySchema);
      const keys = await keysOf(query, limit + 1, last);
      const found = fitting(await listed(query.route, keys.slice(0, limit)), (departure) => departure?.settings);
      return {
        items: found.filter((departure) => departure !== undefined),
        next: keys.length > found.length ? encodeCursor(list, keys[found.length - 1]) : undefined,
      };
    },

    async starts({ limit, ...query }) {
      return (await keysOf(query, limit)).map((key) => ({ id: idIn(key), startsAt: startIn(key) }));
    },

    async anyFrom(route, after) {
      for (let last: string | undefined; ; ) {
        const keys = await listKeys(table, { route, after }, last === undefined ? 1 : WRITES_AT_ONCE, last);
        if (keys.length === 0) return false;
        if ((await listed(route, keys)).some((departure) => departure && !departure.cancellation)) return true;
        last = keys.at(-1);
      }
    },

    async create(departures, { event, unlessDeleted } = {}) {
      await mapAtOnce(inBatches(departures.map(pointerOf), WRITES_AT_ONCE), 4, (pointers) => table.put(pointers));
      return mapAtOnce(departures, WRITES_AT_ONCE, async (departure) => {
        const key = departureKey(departure.id);
        const attributes = { ...planAttributes(departure), ...ledgerAttributes(departure.ledger) };
        // Quicker than an update, for a timetable's thousands. A marker needs one, since events may wait in it.
        if (!event && (await table.putIf({ ...key, ...attributes }, () => 'attribute_not_exists(pk)'))) return true;
        const build = (p: Placeholders): Update => {
          const isFree = 'attribute_not_exists(incarnation)';
          const notDeleted = unlessDeleted ? [`NOT deletedBy = ${p.value('operator')}`] : [];
          // A twin of this write must not bring back a departure that was deleted since.
          const notItsOwnMarker = `NOT deleted = ${p.value(departure.incarnation)}`;
          const unmarked = { deleted: undefined, deletedBy: undefined, [TABLE_SCHEMA.timeToLive]: undefined };
          return { when: [isFree, notItsOwnMarker, ...notDeleted], ...p.assign({ ...attributes, ...unmarked }) };
        };
        return outbox.update(key, build, event);
      });
    },

    async edit(read, next, { event, unbooked } = {}) {
      const isMoved = pointerOf(next).sk !== pointerOf(read).sk;
      if (isMoved) await table.put([pointerOf(next)]);
      const build = (p: Placeholders): Update => {
        const upgrade = ledgerUpgrade(p, read);
        const isRewritten = next.ledger !== read.ledger;
        const most = capacityOf(next);
        const loadsFit = (): string[] =>
          most < capacityOf(read) ? read.ledger.loads.map((_, leg) => `loads[${leg}] <= ${p.value(most)}`) : [];
        const ledgerAllows = isRewritten ? [`version = ${p.value(read.ledger.version)}`] : loadsFit();
        return {
          when: [unedited(p, read), ...ledgerAllows, ...(unbooked ? stillUnbooked(p, read) : []), ...upgrade.when],
          ...p.assign({
            ...planAttributes(next),
            ...upgrade.attributes,
            ...(isRewritten && ledgerAttributes(next.ledger)),
            ...(next.cancellation && !read.cancellation && { unfinished: true }),
          }),
        };
      };
      const written = await outbox.update(departureKey(read.id), build, event);
      if (written && isMoved) await dropPointer(read);
      return written;
    },

    async delete(read, { by, event }) {
      const lastDate = Math.max(now(), startOf(read), Date.parse(read.timetable?.given?.departsAt ?? '') || 0);
      const names = Object.keys({ ...planAttributes(read), ...ledgerAttributes(read.ledger), unfinished: true });
      const marker = {
        ...Object.fromEntries(names.map((name) => [name, undefined])),
        format: DEPARTURE_FORMAT,
        deleted: read.incarnation,
        deletedBy: by,
        timetable: JSON.stringify(read.timetable),
        [TABLE_SCHEMA.timeToLive]: expiryAt(lastDate + MARKER_MS),
      };
      const build = (p: Placeholders): Update => ({
        when: [unedited(p, read), ...stillUnbooked(p, read)],
        ...p.assign(marker),
      });
      const written = await outbox.update(departureKey(read.id), build, event);
      if (written) await dropPointer(read);
      return written;
    },

    async finish(id) {
      await table.update(departureKey(id), () => ({ when: ['attribute_exists(unfinished)'], remove: ['unfinished'] }));
      await outbox.deliver(departureKey(id));
    },
  };
}
