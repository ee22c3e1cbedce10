/** The largest network that Fareline accepts, and the most that one question about it may ask. */
export const NETWORK_LIMITS = {
  routes: 2_000,
  stops: 20_000,
  rules: 500,
  passengerTypes: 20,
  refundSteps: 20,
  /** The longest wait at a change. */
  changeMinutes: 240,
} as const;
