export type RefusalCode =
  | 'invalid-quote'
  | 'unauthorized'
  | 'forbidden'
  | 'not-found'
  | 'method-not-allowed'
  | 'sold-out'
  | 'closed'
  | 'departed'
  | 'departure-changed'
  | 'quote-used'
  | 'hold-expired'
  | 'booking-cancelled'
  | 'price-changed'
  | 'booking-limit'
  | 'seats-in-use'
  | 'route-in-use'
  | 'quote-expired'
  | 'precondition-failed'
  | 'too-large'
  | 'route-not-ready'
  | 'unavailable';

/** A request that a rule turns down. The message is written for the caller. Malformed input is an InputError. */
export class Refusal extends Error {
  override readonly name: string = 'Refusal';
  readonly code: RefusalCode;
  /** Of a request with several quotes: the place of the one at fault. */
  readonly quote?: number;

  constructor(code: RefusalCode, detail: string, options?: ErrorOptions & { quote?: number }) {
    super(detail, options);
    this.code = code;
    this.quote = options?.quote;
  }
}
