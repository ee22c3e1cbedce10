import { createHmac } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readQuote, signQuote } from '../../../lib/sales/quotes/token.ts';
import { Secrets } from '../../../lib/sales/secrets.ts';

const secretsOf = (current, previous?) =>
  new Secrets(
    async () => ({ current, previous }),
    () => 0,
    console,
  );
const secrets = secretsOf('secret');
const runs = { seed: 1, numRuns: 1000 };

const terms = {
  nonce: 'abcdefghijkl',
  departure: 'd'.repeat(64),
  incarnation: 'mnopqrstuvwx',
  from: 'Kraków',
  to: 'Z'.repeat(200),
  priceMinor: 1e12,
  tickets: [
    { number: 1, type: 'adult', seats: 19, priceMinor: 1e12 },
    { number: 2, type: 'child', seats: 1, priceMinor: 5e11 },
  ],
  boardsAt: 1_900_000_900_000,
  quotedAt: 1_899_999_400_000,
  expiresAt: 1_900_000_000_000,
  imposed: true,
};
const token = signQuote(terms, 'secret');

async function expectInvalid(text, reader = secrets) {
  await expect(readQuote(text, reader)).rejects.toMatchObject({ code: 'invalid-quote' });
}

test('a token gives back its terms', async () => {
  expect(await readQuote(token, secrets)).toEqual(terms);
  expect(await readQuote(signQuote({ ...terms, version: 0 }, 'secret'), secrets)).toEqual({ ...terms, version: 0 });
});

test('a token outlives one rotation of the secret, but not two', async () => {
  expect(await readQuote(token, secretsOf('new', 'secret'))).toEqual(terms);
  await expectInvalid(token, secretsOf('newer', 'new'));
});

test('a token with anything cut, put in or replaced is refused', async () => {
  const insertion = fc.oneof(fc.string({ maxLength: 3 }), fc.string({ unit: 'binary', maxLength: 3 }));
  const damage = fc.asyncProperty(fc.nat(token.length), fc.nat(3), insertion, async (at, cut, text) => {
    const damaged = token.slice(0, at) + text + token.slice(at + cut);
    fc.pre(damaged !== token);
    await expectInvalid(damaged);
  });
  await fc.assert(damage, runs);
  for (let length = 0; length < token.length; length++) await expectInvalid(token.slice(0, length));
});

test('no other spelling of the same signature passes', async () => {
  for (const last of 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_') {
    if (!token.endsWith(last)) await expectInvalid(token.slice(0, -1) + last);
  }
  for (const ending of ['=', '\n', ' ']) await expectInvalid(token + ending);
});

test('arbitrary text is refused', async () => {
  const shaped = fc.stringMatching(/^q\d\.[\w-]{1,80}\.[\w-]{43}$/);
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.string({ unit: 'binary' }), shaped), (text) => expectInvalid(text)),
    runs,
  );
});

test('a token of a newer format is refused as such', async () => {
  const text = `q3.${token.split('.')[1]}`;
  const newer = `${text}.${createHmac('sha256', 'secret').update(text).digest('base64url')}`;
  await expect(readQuote(newer, secrets)).rejects.toThrow('the quote has format 3');
});
