// A ledger entry as text, such as `cJx8_aQ0 5 2 1cf 2tQiscvk`: a letter for the state, the attempt, and then numbers in
// base 36. Spaces part the two stops, the seats, the price, the sequence and a hold's end. Each later number is there
// only if it is needed, behind a capital letter. So an entry of format 1 packs to the very text that it was read from.
import { MINUTE_MS } from '../common/time.ts';
import { ATTEMPT_LENGTH, type Entry, type EntryState, type Evidence, type Origin } from '../sales/bookings/ledger.ts';

const STATE_LETTERS: Record<EntryState, string> = {
  prepared: 'p',
  held: 'h',
  confirming: 'f',
  confirmed: 'c',
  cancelled: 'x',
  abandoned: 'a',
  expired: 'e',
};
/** Each is followed by the minute of the quote. */
const ORIGIN_LETTERS: Record<Origin, string> = { quote: 'Q', imposed: 'I', exchange: 'X', mirrored: 'M' };
const [REVENUE, ORDER_VERSION] = ['R', 'V'];

const byLetter = <Name extends string>(letters: Record<Name, string>): Map<string, Name> =>
  new Map(Object.entries<string>(letters).map(([name, letter]) => [letter, name as Name]));
const [STATES, ORIGINS] = [byLetter(STATE_LETTERS), byLetter(ORIGIN_LETTERS)];

const usualRevenue = (state: EntryState, priceMinor: number, seats: number): number =>
  state === 'confirmed' ? priceMinor * seats : 0;

export function packEntry(entry: Entry): string {
  const { state, attempt, firstLeg, endLeg, seats, priceMinor, sequence, holdUntil, evidence, orderVersion } = entry;
  const after = (mark: string, value: number | undefined): string =>
    value === undefined ? '' : mark + value.toString(36);
  return [
    STATE_LETTERS[state] + attempt,
    [firstLeg, endLeg, seats, priceMinor, sequence].map((value) => value.toString(36)).join(' '),
    after(' ', holdUntil),
    evidence ? after(ORIGIN_LETTERS[evidence.origin], Math.round(evidence.quotedAt / MINUTE_MS)) : '',
    entry.revenueMinor === usualRevenue(state, priceMinor, seats) ? '' : after(REVENUE, entry.revenueMinor),
    after(ORDER_VERSION, orderVersion),
  ].join('');
}

/** Undefined if it is damaged. Not `split` and `parseInt`, which show: every quote reads the whole ledger. */
export function unpackEntry(nonce: string, packed: string): Entry | undefined {
  const [zero, nine, a, z] = [48, 57, 97, 122];
  const numbers: number[] = [];
  let evidence: Evidence | undefined;
  let revenue: number | undefined;
  let orderVersion: number | undefined;
  for (let at = 1 + ATTEMPT_LENGTH, mark = ' '; at <= packed.length; mark = packed[at++]) {
    const start = at;
    let value = 0;
    for (; at < packed.length; at++) {
      const code = packed.charCodeAt(at);
      if (code >= zero && code <= nine) value = 36 * value + code - zero;
      else if (code >= a && code <= z) value = 36 * value + code - a + 10;
      else break;
    }
    if (at === start) return undefined;
    if (mark === ' ') numbers.push(value);
    else if (mark === REVENUE) revenue = value;
    else if (mark === ORDER_VERSION) orderVersion = value;
    else {
      const origin = ORIGINS.get(mark);
      if (!origin) return undefined;
      evidence = { origin, quotedAt: value * MINUTE_MS };
    }
  }
  const state = STATES.get(packed[0]);
  const [firstLeg, endLeg, seats, priceMinor, sequence, holdUntil] = numbers;
  if (!state || sequence === undefined || endLeg <= firstLeg) return undefined;
  const attempt = packed.slice(1, 1 + ATTEMPT_LENGTH);
  const revenueMinor = revenue ?? usualRevenue(state, priceMinor, seats);
  return {
    nonce,
    attempt,
    state,
    firstLeg,
    endLeg,
    seats,
    priceMinor,
    sequence,
    holdUntil,
    revenueMinor,
    evidence,
    orderVersion,
  };
}
