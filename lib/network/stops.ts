import { z } from 'zod';
import { decodeCursor, encodeCursor, fitting, type Page, type PageRequest } from '../common/page.ts';
import type { NetworkMap } from './map.ts';

export interface ListedStop {
  readonly id: string;
  readonly name?: string;
  readonly lat?: number;
  readonly lon?: number;
  /** Of a route that calls there. */
  readonly timeZone: string;
}

interface Searchable {
  readonly stop: ListedStop;
  /** What its routes call it, or else its id. */
  readonly names: readonly string[];
}

/** Letters whose mark Unicode doesn't take apart, as people type them without it. */
const PLAIN: Readonly<Record<string, string>> = {
  ...{ ł: 'l', ø: 'o', đ: 'd', ð: 'd', ħ: 'h', ı: 'i', ŧ: 't', ς: 'σ' },
  ...{ ß: 'ss', æ: 'ae', œ: 'oe', þ: 'th', '’': "'", '‘': "'" },
};

function plain(text: string): string {
  const unmarked = text.normalize('NFKD').toLowerCase().replace(/\p{M}/gu, '');
  return unmarked
    .replace(/[^ -~]/g, (letter) => PLAIN[letter] ?? letter)
    .replace(/[\s\p{Pd}]+/gu, ' ')
    .trim();
}

const searchables = new WeakMap<NetworkMap, Searchable[]>();

/** By id. Where routes differ, the first by id that has a name or a position gives it. */
function searchable(map: NetworkMap): Searchable[] {
  const all =
    searchables.get(map) ??
    [...map.callsByStop]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([id, calls]) => {
        const names = [...new Set(calls.flatMap(({ stop }) => stop.name || []))];
        const { lat, lon } = calls.find(({ stop }) => stop.lat !== undefined)?.stop ?? {};
        const stop = { id, name: names[0], lat, lon, timeZone: calls[0].line.timeZone };
        return { stop, names: (names.length > 0 ? names : [id]).map(plain) };
      });
  searchables.set(map, all);
  return all;
}

const positionSchema = z.tuple([z.int(), z.string()]);

/** Those with `q` in their name: first the names that start with it, and otherwise by id. */
export function listStops(map: NetworkMap, { q = '', cursor, limit }: PageRequest & { q?: string }): Page<ListedStop> {
  const wanted = plain(q);
  const list = `stops with ${wanted}`;
  const [lastRank, lastId] = cursor === undefined ? [-1, ''] : decodeCursor(list, cursor, positionSchema);
  const rest = searchable(map)
    .filter(({ names }) => names.some((name) => name.includes(wanted)))
    .map(({ stop, names }) => ({ stop, rank: names.some((name) => name.startsWith(wanted)) ? 0 : 1 }))
    .filter(({ stop, rank }) => rank > lastRank || (rank === lastRank && stop.id > lastId))
    .sort((a, b) => a.rank - b.rank);
  const page = fitting(rest.slice(0, limit));
  const last = page[page.length - 1];
  return {
    items: page.map(({ stop }) => stop),
    next: rest.length > page.length ? encodeCursor(list, [last.rank, last.stop.id]) : undefined,
  };
}
