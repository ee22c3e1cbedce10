import { z } from 'zod';
import { type StoredRoute, tagOf } from '../../catalogue/catalogue.ts';
import { hashOf } from '../../catalogue/record.ts';
import { Refusal } from '../../common/refusal.ts';
import { Market } from '../../route/market.ts';
import type { Route } from '../../route/schema.ts';
import type { Services } from '../../sales/services.ts';
import { learn } from './learn.ts';
import { readHistory } from './service-history.ts';

const STATE_VERSION = 1;

/** Saved in the same write as each learned revision, so the two never disagree. Instants are epoch milliseconds. */
const stateSchema = z.object({
  version: z.literal(STATE_VERSION),
  /** The operator's revision that the refits start from. */
  guessRevision: z.int(),
  /** The hashes of its estimates, and of those that learning published last. */
  guess: z.string(),
  learned: z.string(),
  /** Quotes before this may be in the guess already. */
  since: z.number(),
  learnedThrough: z.number(),
});

type State = z.infer<typeof stateSchema>;

function hashOfEstimates({ currency, relations, partySizes, demand }: Route): string {
  const byRelation = relations.map(({ from, to, popularity, acceptance }) => [from, to, popularity, acceptance]);
  return hashOf(JSON.stringify([currency, byRelation, partySizes, demand]));
}

function savedState({ learning }: StoredRoute): State | undefined {
  if (!learning) return undefined;
  const { version } = z.object({ version: z.int() }).parse(learning.state);
  if (version > STATE_VERSION) throw new Error(`learning's state has format ${version}, from a newer Fareline`);
  return stateSchema.parse(learning.state);
}

/** Where learning stands, given what the operator has done since it last published. */
function stateFor(stored: StoredRoute): State {
  const saved = savedState(stored);
  const estimates = hashOfEstimates(stored.route);
  // An edit of something else, or the same first guess uploaded again, costs nothing that was learned.
  if (saved?.learned === estimates) return saved;
  if (saved?.guess === estimates && stored.latest.restoredFrom === undefined) return saved;
  const since = saved ? saved.learnedThrough + 1 : stored.createdAt;
  return {
    version: STATE_VERSION,
    guessRevision: stored.latest.revision,
    guess: estimates,
    learned: estimates,
    since,
    learnedThrough: since - 1,
  };
}

/** The route as it stands, but with the estimates of an earlier document that lists the same relations. */
function withEstimatesOf(earlier: Route, route: Route): Route {
  const relations = route.relations.map((relation, r) => {
    const { popularity, acceptance } = earlier.relations[r];
    return { ...relation, popularity, acceptance };
  });
  return { ...route, relations, partySizes: earlier.partySizes, demand: earlier.demand };
}

/** Learns from a route's quotes, and publishes the result unless the operator has edited the route meanwhile. */
export async function refit(services: Services, stored: StoredRoute): Promise<void> {
  const { catalogue, log } = services;
  const { id, route } = stored;
  if (!route.learn) return;
  const state = stateFor(stored);
  const guess = new Market(withEstimatesOf((await catalogue.revision(id, state.guessRevision)).route, route));
  const history = await readHistory(services, { route: id, market: guess, since: state.since });
  const learned = learn({ guess, current: route, history, learnedThrough: state.learnedThrough });
  if (!learned) {
    log.info('learning waits for more quotes', { route: id, questions: history.observations.length });
    return;
  }
  try {
    const revision = await catalogue.publish(id, learned.route, {
      author: 'learning',
      precondition: { ifMatch: [tagOf(stored)] },
      learningState: { ...state, learned: hashOfEstimates(learned.route), learnedThrough: learned.learnedThrough },
    });
    log.info('learned', { route: id, revision, questions: learned.questions });
  } catch (error) {
    if (!(error instanceof Refusal && error.code === 'precondition-failed')) throw error;
    log.info('the route was edited during its refit, which is dropped', { route: id });
  }
}
