/** The largest network that Fareline accepts, and the most that one question about it may ask. */
export const NETWORK_LIMITS = {
  routes: 2_000,
  stops: 20_000,
  /** Of all routes' stops and times as JSON, which every instance keeps in memory. */
  mapCharacters: 16_000_000,
  rules: 500,
  /** Of all rules as JSON, and compressed: they are one item. */
  ruleCharacters: 4_000_000,
  packedRuleCharacters: 300_000,
  passengerTypes: 20,
  refundSteps: 20,
  /** The longest wait at a change. */
  changeMinutes: 240,
  journeyDays: 7,
  journeyPage: 50,
  calendarDates: 62,
  /** A search doesn't find a departure at a stop that it reaches later than this after its start. */
  runDays: 7,
  /** That one search, or one date of a calendar, may hold at a time. */
  rides: 200_000,
  journeys: 1_000_000,
  /** That one request may go through, in all its rounds and dates. */
  comparedJourneys: 20_000_000,
  pricedRides: 20_000,
} as const;
