// Each route learns from its own log, yet a search that shows rides of several routes is one client. It belongs to the
// routes on which it buys, or else to those of one of its journeys, drawn by lot.
import { fingerprint } from '../../common/fingerprint.ts';
import type { LoggedQuote } from './quote-log.ts';

/** A search's questions, marked with where it counts. Each journey lists the places of its rides among them. */
export function asOneClient(
  questions: readonly LoggedQuote[],
  journeys: readonly (readonly number[])[] = questions.map((_, place) => [place]),
): readonly LoggedQuote[] {
  if (questions.every(({ route }) => route === questions[0].route)) return questions;
  // A shopper who searches again draws the same journey, whose routes can then tell that it is a repeat.
  const { shopper, search } = questions[0];
  const lots = journeys.map((rides) => fingerprint(`${shopper ?? search} ${rides.map((i) => questions[i].departure)}`));
  const drawn = journeys[lots.indexOf(Math.min(...lots))];
  const offered = questions.filter(({ priceMinor }) => priceMinor !== undefined);
  return questions.map((question, place) => {
    if (!drawn.some((i) => questions[i].route === question.route)) return { ...question, aside: true };
    if (!drawn.includes(place)) return question;
    const rivals = offered.filter(({ route }) => route !== question.route);
    return { ...question, rivals: rivals.map(({ departure, nonce }) => ({ departure, nonce })) };
  });
}
