// A quote is `q1.TERMS.SIGNATURE`: the format, the terms as base64url JSON, and an HMAC-SHA256 of both.
import { createHmac, timingSafeEqual } from 'node:crypto';
import { Refusal } from '../../common/refusal.ts';
import type { Span } from '../../route/market.ts';
import type { Secrets } from '../secrets.ts';

const FORMAT = 1;
const TOKEN = /^(q(\d{1,4})\.([\w-]{1,1000}))\.([\w-]{43})$/;

/** All that a booking needs to know of its quote. Its holder can read them, so they tell nothing of the model. */
export interface QuoteTerms extends Span {
  readonly nonce: string;
  readonly departure: string;
  readonly incarnation: string;
  readonly seats: number;
  readonly priceMinor: number;
  /** Epoch milliseconds. */
  readonly expiresAt: number;
  /** The boarding stop's `minutesAfterStart`. */
  readonly boardingMinutes: number;
  /** Only if the route judges bookings on the whole state: the version of the ledger that was priced. */
  readonly version?: number;
}

const FIELDS: readonly (keyof QuoteTerms)[] = [
  'nonce',
  'departure',
  'incarnation',
  'firstLeg',
  'endLeg',
  'seats',
  'priceMinor',
  'expiresAt',
  'boardingMinutes',
  'version',
];

const signatureOf = (text: string, secret: string): string =>
  createHmac('sha256', secret).update(text).digest('base64url');

export function signQuote(terms: QuoteTerms, secret: string): string {
  const values = Buffer.from(JSON.stringify(FIELDS.map((field) => terms[field])));
  const text = `q${FORMAT}.${values.toString('base64url')}`;
  return `${text}.${signatureOf(text, secret)}`;
}

/** The terms of a token that this service signed, expired or not. */
export async function readQuote(token: string, secrets: Pick<Secrets, 'match'>): Promise<QuoteTerms> {
  const [, text, format, payload, signature] = TOKEN.exec(token) ?? [];
  // As text, because several spellings of base64 decode to the same bytes.
  const fits = (secret: string): boolean =>
    timingSafeEqual(Buffer.from(signatureOf(text, secret)), Buffer.from(signature));
  if (text === undefined || !(await secrets.match(['signing'], fits))) {
    throw new Refusal('invalid-quote', 'this is not a quote of this service; send the token exactly as it came');
  }
  if (Number(format) !== FORMAT) {
    throw new Refusal('invalid-quote', `the quote has format ${format}, and this version reads ${FORMAT}; quote again`);
  }
  const values: unknown[] = JSON.parse(Buffer.from(payload, 'base64url').toString());
  return Object.fromEntries(FIELDS.map((field, i) => [field, values[i] ?? undefined])) as unknown as QuoteTerms;
}
