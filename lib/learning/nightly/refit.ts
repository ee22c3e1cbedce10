import { type StoredRoute, tagOf } from '../../catalogue/catalogue.ts';
import { Refusal } from '../../common/refusal.ts';
import { Market } from '../../route/market.ts';
import type { Route } from '../../route/schema.ts';
import type { Services } from '../../sales/services.ts';
import { withEstimates } from '../fit/estimates.ts';
import { learn } from './learn.ts';
import { hasNewClients, readHistory } from './service-history.ts';
import { hashOfEstimates, stateOf } from './state.ts';
import { summaryOf } from './summary.ts';

/** The route as it stands, but with the estimates of an earlier document that lists the same relations. */
function withEstimatesOf(earlier: Route, route: Route): Route {
  const relations = route.relations.map((relation, r) => {
    const { popularity, acceptance, periods } = earlier.relations[r];
    return { ...relation, popularity, acceptance, periods };
  });
  const { partySizes, demand, willingness, demandSpread, weekdays, hours } = earlier;
  return withEstimates({ ...route, relations, partySizes }, { demand, willingness, demandSpread, weekdays, hours });
}

/** Learns from a route's quotes, and publishes the result unless the operator has edited the route meanwhile. */
export async function refit(services: Services, stored: StoredRoute): Promise<void> {
  const { catalogue, log } = services;
  const { id, route } = stored;
  if (!route.learn) return;
  const state = await stateOf(catalogue, stored);
  const wait = (): void => log.info('learning waits for more quotes', { route: id, awaited: state.awaited });
  const current = new Market(route);
  if (!(await hasNewClients(services, { ...state, route: id, market: current }))) return wait();

  const guess = new Market(withEstimatesOf((await catalogue.revision(id, state.guessRevision)).route, route));
  const history = await readHistory(services, { ...state, route: id, market: guess });
  const learned = learn({ ...state, guess, current: route, history });
  if (!learned) return wait();
  const { learnedThrough, awaited, clients } = learned;
  try {
    const revision = await catalogue.publish(id, learned.route, {
      author: 'learning',
      summary: summaryOf(current, new Market(learned.route), clients),
      precondition: { ifMatch: [tagOf(stored)] },
      learningState: { ...state, learned: hashOfEstimates(learned.route), learnedThrough, awaited },
    });
    log.info('learned', { route: id, revision, questions: clients });
  } catch (error) {
    if (!(error instanceof Refusal && error.code === 'precondition-failed')) throw error;
    log.info('the route was edited during its refit, which is dropped', { route: id });
  }
}
