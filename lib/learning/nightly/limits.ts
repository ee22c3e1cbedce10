export const LEARNING_LIMITS = {
  /** Clients whose answer is known, before the first refit. */
  firstClients: 100,
  /** Of those, the new ones that each further refit waits for. */
  newClients: 30,
  /** Once the route has arrived at its fit, they must also be this share of all. Fewer would hardly change it. */
  newShare: 0.02,
  /** The factor by which one refit may move what clients are thought to pay. */
  fareStep: 1.1,
  /** The factor by which one refit may move the seats that are expected to be asked for on a leg. */
  demandStep: 1.2,
  /** How far one refit may move `demandSpread`. */
  spreadStep: 0.1,
  /** A refit reads the newest quotes, up to so many, and of up to so many departures. */
  quotes: 200_000,
  departures: 10_000,
} as const;
