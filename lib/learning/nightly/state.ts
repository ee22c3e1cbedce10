// Where learning stands on a route, given what has happened to it since the last refit.
import { z } from 'zod';
import type { Catalogue, StoredRoute } from '../../catalogue/catalogue.ts';
import { hashOf } from '../../catalogue/record.ts';
import { usualFare } from '../../route/acceptance.ts';
import type { Relation, Route } from '../../route/schema.ts';
import { MARKET_FIELDS } from '../fit/estimates.ts';
import { LEARNING_LIMITS } from './limits.ts';

const STATE_VERSION = 2;
/** How far rounding may move a profile that was scaled with its usual fare. */
const ROUNDING = 0.03;

/** Saved in the same write as each learned revision, so the two never disagree. Instants are epoch milliseconds. */
const stateSchema = z.object({
  version: z.int().min(1).max(STATE_VERSION, "learning's state is from a newer Fareline"),
  /** The operator's revision that the refits start from. */
  guessRevision: z.int(),
  /** The hashes of its estimates, and of those that learning published last. */
  guess: z.string(),
  learned: z.string(),
  /** Quotes before this may be in the guess already. */
  since: z.number(),
  learnedThrough: z.number(),
  /** Version 1 has neither of these. */
  awaited: z.int().default(LEARNING_LIMITS.newClients),
  /** By relation of the guess: when it was added, or 0 if it was there at `since`. */
  soldSince: z.array(z.number()).optional(),
});

export type State = z.infer<typeof stateSchema>;

/** For a route without periods or a changing market, it must stay the hash that states of version 1 hold. */
export function hashOfEstimates(route: Route): string {
  const { currency, relations, partySizes, demand } = route;
  const byRelation = relations.map(({ from, to, popularity, acceptance, periods }) =>
    periods ? [from, to, popularity, acceptance, periods] : [from, to, popularity, acceptance],
  );
  const market = MARKET_FIELDS.flatMap((field) => (route[field] === undefined ? [] : [[field, route[field]]]));
  return hashOf(JSON.stringify([currency, byRelation, partySizes, demand, ...market]));
}

/** Whether a relation has the profile that it had, or one that only followed a change of its usual fare. */
function keepsProfile(before: Relation, after: Relation): boolean {
  if (JSON.stringify(before.acceptance) === JSON.stringify(after.acceptance)) return true;
  if (!before.usualFare || !after.usualFare || before.usualFare === after.usualFare) return false;
  const scale = usualFare(after.acceptance) / usualFare(before.acceptance);
  return Math.abs((scale * before.usualFare) / after.usualFare - 1) < ROUNDING;
}

/**
 * For each relation of `route`, its place in `learned`, or −1. Undefined unless the edit between them only followed
 * a timetable: relations came or went or had their usual fares changed, and all others kept their profiles.
 */
function placesAfterTimetable(learned: Route, route: Route): number[] | undefined {
  const keyOf = ({ from, to }: Relation): string => JSON.stringify([from, to]);
  const known = new Map(learned.relations.map((relation, place) => [keyOf(relation), place]));
  const places = route.relations.map((relation) => known.get(keyOf(relation)) ?? -1);
  const kept = route.relations.flatMap((after, r) => (places[r] < 0 ? [] : [[learned.relations[places[r]], after]]));
  const hasChanged =
    places.length !== known.size ||
    places.some((place, r) => place !== r) ||
    kept.some(([before, after]) => before.usualFare !== after.usualFare);
  const follows = learned.currency === route.currency && kept.every(([before, after]) => keepsProfile(before, after));
  return hasChanged && follows && kept.length > 0 ? places : undefined;
}

export async function stateOf(catalogue: Catalogue, stored: StoredRoute): Promise<State> {
  const { id, route, latest, learning } = stored;
  const estimates = hashOfEstimates(route);
  const asGuess = { version: STATE_VERSION, guessRevision: latest.revision, guess: estimates, learned: estimates };
  const startAt = (since: number): State => ({
    ...asGuess,
    since,
    learnedThrough: since - 1,
    awaited: LEARNING_LIMITS.firstClients,
  });
  if (!learning) return startAt(stored.createdAt);

  const saved = { ...stateSchema.parse(learning.state), version: STATE_VERSION };
  // An edit of something else, or the same first guess uploaded again, costs nothing that was learned.
  if (saved.learned === estimates) return saved;
  if (latest.restoredFrom !== undefined) return startAt(saved.learnedThrough + 1);
  const resumed = { ...saved, awaited: LEARNING_LIMITS.newClients };
  if (saved.guess === estimates) return resumed;

  // What was learned becomes the guess, and so counts a second time. But a guess weighs as a few dozen clients, and
  // starting anew would throw away thousands whenever a line gains a stop.
  const places = placesAfterTimetable((await catalogue.revision(id, learning.revision)).route, route);
  if (!places) return startAt(saved.learnedThrough + 1);
  const soldSince = places.map((place) => (place < 0 ? latest.createdAt : (saved.soldSince?.[place] ?? 0)));
  return { ...resumed, ...asGuess, soldSince: soldSince.some(Boolean) ? soldSince : undefined };
}
