// Every change of seats is one of these writes. Each changes the loads and the entries together, and fails its own
// condition if it is applied a second time.
import type { NewEvent } from '../common/event.ts';
import { type Entry, isLive, loadsOf } from '../sales/bookings/ledger.ts';
import { capacityOf, type Departure, withSaleHours } from '../sales/departures/departure.ts';
import { SALES_LIMITS } from '../sales/limits.ts';
import type { LedgerStore } from '../sales/stores.ts';
import { departureKey, ledgerUpgrade, planAttributes } from './departure-item.ts';
import type { Update } from './dynamo-table.ts';
import type { Outbox } from './outbox.ts';
import { packEntry } from './packed-entry.ts';
import type { Placeholders } from './placeholders.ts';

const slotOf = (p: Placeholders, { nonce }: Entry): string => `ledger.${p.name(nonce)}`;

const increase = (p: Placeholders, path: string, by: number): string => `${path} = ${path} + ${p.value(by)}`;

const unmoved = (p: Placeholders, entry: Entry): string => `${slotOf(p, entry)} = ${p.value(packEntry(entry))}`;

function admitted(p: Placeholders, read: Departure, entry: Entry, alone: boolean): string[] {
  const versionRead = p.value(read.ledger.version);
  // Also false for a departure that was deleted, or created anew.
  const sameControls = `controls = ${p.value(read.controls)}`;
  const notYetBooked = `attribute_not_exists(${slotOf(p, entry)})`;
  // An entry that is newer than the read can only have been pruned or undone at a later version.
  const notBookedAndGone = `watermark <= ${versionRead}`;
  const mostBefore = p.value(capacityOf(read) - entry.seats);
  const legs = Array.from({ length: entry.endLeg - entry.firstLeg }, (_, i) => entry.firstLeg + i);
  const fits = legs.map((leg) => `loads[${leg}] <= ${mostBefore}`);
  const underLimits = [
    `live < ${p.value(SALES_LIMITS.liveBookings)}`,
    `size(ledger) < ${p.value(SALES_LIMITS.ledgerEntries)}`,
  ];
  const nothingSoldSince = alone ? [`version = ${versionRead}`] : [];
  return [sameControls, notYetBooked, notBookedAndGone, ...fits, ...underLimits, ...nothingSoldSince];
}

export function ledgerStore(outbox: Outbox, now: () => number): LedgerStore {
  /** An outdated item is upgraded by the same write. */
  function write(read: Departure, build: (p: Placeholders) => Update, event?: NewEvent, own = {}): Promise<boolean> {
    return outbox.update(
      departureKey(read.id),
      (p) => {
        const { when, set = [], remove = [] } = build(p);
        const upgrade = ledgerUpgrade(p, read);
        const plan = read.outdated ? planAttributes(withSaleHours(read, now())) : {};
        const unedited = read.outdated ? [`edition = ${p.value(read.edition)}`] : [];
        const attributes = p.assign({ ...plan, ...upgrade.attributes, ...own });
        return {
          when: [...when, ...upgrade.when, ...unedited],
          set: [...set, ...attributes.set, increase(p, 'version', 1)],
          remove: [...remove, ...attributes.remove],
        };
      },
      event,
    );
  }

  return {
    change(read, transitions, { alone = false, event } = {}) {
      const [was, is] = (['before', 'after'] as const).map((side) => transitions.flatMap((each) => each[side] ?? []));
      const [freed, taken] = [was, is].map((entries) => loadsOf(read.ledger.loads.length, entries));
      const build = (p: Placeholders): Update => ({
        when: transitions.flatMap(({ before, after }) =>
          before ? unmoved(p, before) : admitted(p, read, after, alone),
        ),
        set: [
          ...is.map((entry) => `${slotOf(p, entry)} = ${p.value(packEntry(entry))}`),
          ...taken.flatMap((seats, leg) =>
            seats === freed[leg] ? [] : increase(p, `loads[${leg}]`, seats - freed[leg]),
          ),
          increase(p, 'live', is.filter(isLive).length - was.filter(isLive).length),
        ],
        remove: transitions.flatMap(({ before, after }) => (before && !after ? slotOf(p, before) : [])),
      });
      return write(read, build, event);
    },

    prune(read, ended) {
      const revenue = ended.reduce((sum, entry) => sum + entry.revenueMinor, 0);
      const build = (p: Placeholders): Update => ({
        when: [`incarnation = ${p.value(read.incarnation)}`, ...ended.map((entry) => unmoved(p, entry))],
        // An entry of format 1 that has ended has no revenue.
        set: [`watermark = version + ${p.value(1)}`, ...(revenue > 0 ? [increase(p, 'archivedRevenue', revenue)] : [])],
        remove: ended.map((entry) => slotOf(p, entry)),
      });
      return write(read, build, undefined, ended.length > 0 ? { archive: read.ledger.archive ?? 'sorted' } : {});
    },
  };
}
