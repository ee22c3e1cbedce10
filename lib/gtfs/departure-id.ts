import { createHash } from 'node:crypto';
import { formatDay, formatTime } from '../text/clock.ts';

/** What is left of an id's 64 characters beside `-20260131-1000000`. */
const PLAIN = /^[A-Za-z0-9][\w.-]{0,46}$/;
const HASH_LENGTH = 16;
const STEM_LENGTH = 30;

/**
 * `NAME-20260131`, with the time too for a trip that runs by headway. A name that an id can't hold is cut to what it
 * can, and a hash of the whole goes last, after a dot. So the end of an id tells its form, and two forms never meet:
 * a dash and 8 digits, a dash and 6 or 7, or a dot and 16.
 */
export function departureId(name: string, day: number, headwayTime?: number): string {
  const date = formatDay(day).replaceAll('-', '');
  const run = headwayTime === undefined ? date : `${date}-${formatTime(headwayTime).replaceAll(':', '')}`;
  if (PLAIN.test(name)) return `${name}-${run}`;
  const words = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .match(/[A-Za-z0-9]+/g) ?? ['trip'];
  const hash = createHash('sha256').update(name).digest('hex').slice(0, HASH_LENGTH);
  return `${words.join('_').slice(0, STEM_LENGTH)}-${run}.${hash}`;
}
