export const LEARNING_LIMITS = {
  /** Judged questions, a shopper's repeats counted once, before the first refit. */
  firstQuestions: 100,
  /** Of those, the new ones that each further refit waits for. */
  newQuestions: 30,
  /** The factor by which one refit may move what clients are thought to pay. */
  fareStep: 1.1,
  /** The factor by which one refit may move the seats that are expected to be asked for on a leg. */
  demandStep: 1.2,
  /** A refit reads the newest quotes, up to so many, and of up to so many departures. */
  quotes: 200_000,
  departures: 10_000,
} as const;
