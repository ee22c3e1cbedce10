/** Clients who each made one of the same choices, such as a relation. All lists are by choice. */
export interface Poll {
  /** The weight that counts for the choice. Polls may share one. */
  readonly slots: readonly number[];
  readonly clients: readonly number[];
  /** The share of the time in which the choice would have been recorded. */
  readonly visible: readonly number[];
}

const ROUNDS = 100;

/**
 * The weights under which the polls are most likely, where a client's chance of a choice is its weight over the sum
 * of its poll's. The guessed weights count as so many clients. The last poll's weights add up to 1.
 */
export function fitWeights(polls: readonly Poll[], guess: readonly number[], guessClients: number): number[] {
  const prior = guessClients / polls.length;
  const sumOver = (poll: Poll, term: (slot: number, choice: number) => number): number =>
    poll.slots.reduce((sum, slot, choice) => sum + term(slot, choice), 0);
  const clients = guess.map(() => 0);
  for (const poll of polls) {
    const guessed = sumOver(poll, (slot) => guess[slot]);
    for (const [choice, slot] of poll.slots.entries()) {
      clients[slot] += poll.clients[choice] + (prior * guess[slot]) / guessed;
    }
  }

  let weights = clients;
  for (let round = 0; round < ROUNDS; round++) {
    const chances = guess.map(() => 0);
    for (const poll of polls) {
      const all = sumOver(poll, (slot) => weights[slot]);
      const visible = sumOver(poll, (slot, choice) => weights[slot] * poll.visible[choice]);
      const perWeight = sumOver(poll, (_, choice) => poll.clients[choice]) / visible || 0;
      for (const [choice, slot] of poll.slots.entries())
        chances[slot] += perWeight * poll.visible[choice] + prior / all;
    }
    weights = clients.map((count, slot) => count / chances[slot]);
  }
  const scale = sumOver(polls[polls.length - 1], (slot) => weights[slot]);
  return weights.map((weight) => weight / scale);
}
