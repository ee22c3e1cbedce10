// A quote is `q2.TERMS.SIGNATURE`: the format, the terms as base64url JSON, and an HMAC-SHA256 of both.
import { createHmac, timingSafeEqual } from 'node:crypto';
import { Refusal } from '../../common/refusal.ts';
import type { Span } from '../../route/market.ts';
import type { Ticket } from '../bookings/ticket.ts';
import type { Stops } from '../departures/departure.ts';
import type { Secrets } from '../secrets.ts';
import { ADULT } from './party.ts';

const FORMAT = 2;
const TOKEN = /^(q(\d{1,4})\.([\w-]{1,16000}))\.([\w-]{43})$/;

interface CommonTerms {
  readonly nonce: string;
  readonly departure: string;
  readonly incarnation: string;
  /** Of one adult's seat. */
  readonly priceMinor: number;
  readonly tickets: readonly Ticket[];
  /** Epoch milliseconds, as are the other instants. */
  readonly expiresAt: number;
  /** Only if the route judges bookings on the whole state: the version of the ledger that was priced. */
  readonly version?: number;
}

/** All that a booking needs to know of its quote. Its holder can read them, so they tell nothing of the model. */
export interface QuoteTerms extends CommonTerms, Stops {
  readonly boardsAt: number;
  readonly quotedAt: number;
  /** A rule or an override set the price. */
  readonly imposed: boolean;
}

/** Format 1 named its stops by their places, and knew only how long after the start the vehicle leaves the first. */
export interface FirstTerms extends CommonTerms, Span {
  readonly boardingMinutes: number;
}

type Values = [
  string,
  string,
  string,
  string,
  string,
  number,
  [string, number, number][],
  number,
  number,
  number,
  0 | 1,
  number | null,
];
type FirstValues = [string, string, string, number, number, number, number, number, number, number | null];

const signatureOf = (text: string, secret: string): string =>
  createHmac('sha256', secret).update(text).digest('base64url');

export function signQuote(terms: QuoteTerms, secret: string): string {
  const { nonce, departure, incarnation, from, to, priceMinor, boardsAt, quotedAt, expiresAt, imposed, version } =
    terms;
  const fares = terms.tickets.map(({ type, seats, priceMinor }): Values[6][0] => [type, seats, priceMinor]);
  const values: Values = [
    nonce,
    departure,
    incarnation,
    from,
    to,
    priceMinor,
    fares,
    boardsAt,
    quotedAt,
    expiresAt,
    imposed ? 1 : 0,
    version ?? null,
  ];
  const text = `q${FORMAT}.${Buffer.from(JSON.stringify(values)).toString('base64url')}`;
  return `${text}.${signatureOf(text, secret)}`;
}

function termsOf(values: Values): QuoteTerms {
  const [nonce, departure, incarnation, from, to, priceMinor, fares, boardsAt, quotedAt, expiresAt, imposed, version] =
    values;
  return {
    ...{ nonce, departure, incarnation, from, to, priceMinor, boardsAt, quotedAt, expiresAt },
    tickets: fares.map(([type, seats, priceMinor], i) => ({ number: i + 1, type, seats, priceMinor })),
    imposed: imposed === 1,
    version: version ?? undefined,
  };
}

function firstTermsOf(values: FirstValues): FirstTerms {
  const [nonce, departure, incarnation, firstLeg, endLeg, seats, priceMinor, expiresAt, boardingMinutes, version] =
    values;
  return {
    ...{ nonce, departure, incarnation, firstLeg, endLeg, priceMinor, expiresAt, boardingMinutes },
    tickets: [{ number: 1, type: ADULT, seats, priceMinor }],
    version: version ?? undefined,
  };
}

/** The terms of a token that this service signed, expired or not. */
export async function readQuote(token: string, secrets: Pick<Secrets, 'match'>): Promise<QuoteTerms | FirstTerms> {
  const [, text, format, payload, signature] = TOKEN.exec(token) ?? [];
  // As text, because several spellings of base64 decode to the same bytes.
  const fits = (secret: string): boolean =>
    timingSafeEqual(Buffer.from(signatureOf(text, secret)), Buffer.from(signature));
  if (text === undefined || !(await secrets.match(['signing'], fits))) {
    throw new Refusal('invalid-quote', 'this is not a quote of this service; send the token exactly as it came');
  }
  if (Number(format) > FORMAT) {
    throw new Refusal('invalid-quote', `the quote has format ${format}, and this version reads ${FORMAT}; quote again`);
  }
  const values = JSON.parse(Buffer.from(payload, 'base64url').toString());
  return Number(format) === FORMAT ? termsOf(values) : firstTermsOf(values);
}
