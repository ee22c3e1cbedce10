export interface Settings {
  readonly minChangeMinutes: number;
  /** `adult` is always there, at 1. */
  readonly passengerTypes: Readonly<Record<string, { readonly factor: number }>>;
  /** Without it, everything is refunded. */
  readonly refunds?: readonly { readonly hoursBefore: number; readonly share: number }[];
}

export const DEFAULT_SETTINGS: Settings = { minChangeMinutes: 15, passengerTypes: { adult: { factor: 1 } } };
