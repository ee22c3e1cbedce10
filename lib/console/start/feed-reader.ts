// The reader of feeds is a script of its own, which only this page loads.
import type * as Reader from '../../gtfs/sync/browser.ts';
import { root } from '../api.ts';

const FIELDS: readonly [RegExp, string][] = [
  [/, as in --fare-per-km \S+ --currency EUR|, as in --currency EUR/g, ''],
  [/--fares( FILE)?/g, '"Fare table"'],
  [/--fare-per-km( F)?/g, '"Fare per km"'],
  [/(?<=\d )relations/g, 'pairs of stops'],
  [/--currency/g, '"Currency"'],
  [/--decimal/g, '"Decimal mark"'],
  [/--encoding/g, '"Code page"'],
  [/--extend-to/g, '"Keep running until"'],
];

/** The reader speaks as the command line does. */
export const inFormWords = (message: string): string =>
  FIELDS.reduce((text, [flag, field]) => text.replace(flag, field), message);

let failures = 0;

export function loadReader(): Promise<typeof Reader> {
  // A browser never asks again for a module that once failed to load.
  return import(`${root()}/console/feed-reader.js${failures > 0 ? `?try=${failures}` : ''}`).catch((cause) => {
    failures++;
    throw new Error('The reader of feeds could not be loaded. Check your connection and try again.', { cause });
  });
}
