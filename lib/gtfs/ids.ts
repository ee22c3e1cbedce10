import { formatDay, formatTime } from '../text/clock.ts';

/** What is left of an id's 64 characters beside `-20260131-1000000`. */
const PLAIN = /^[A-Za-z0-9][\w.-]{0,46}$/;
const HASH_BYTES = 8;
const STEM_LENGTH = 30;

/** A name that an id can't hold is cut to what it can, and a hash of the whole goes last, after a dot. */
export interface TripName {
  readonly stem: string;
  readonly ending: string;
}

/** The letters and digits of a name that an id can hold. Empty if it has none. */
export function slug(name: string, length: number): string {
  const words =
    name
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .match(/[A-Za-z0-9]+/g) ?? [];
  return words.join('_').slice(0, length);
}

export async function tripName(name: string): Promise<TripName> {
  if (PLAIN.test(name)) return { stem: name, ending: '' };
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', new TextEncoder().encode(name)), 0, HASH_BYTES);
  const hash = [...digest].map((byte) => byte.toString(16).padStart(2, '0')).join('');
  return { stem: slug(name, STEM_LENGTH) || 'trip', ending: `.${hash}` };
}

const timePart = (time?: number): string => (time === undefined ? '' : `-${formatTime(time).replaceAll(':', '')}`);

/**
 * `NAME-20260131`, with the time too for a trip that runs by headway. The end of an id tells its form, so two forms
 * never meet: a dash and 8 digits, a dash and 6 or 7, or a dot and 16.
 */
export function departureId({ stem, ending }: TripName, day: number, headwayTime?: number): string {
  return `${stem}-${formatDay(day).replaceAll('-', '')}${timePart(headwayTime)}${ending}`;
}

/** The same without the date, which the service adds. */
export function runId({ stem, ending }: TripName, headwayTime?: number): string {
  return `${stem}${timePart(headwayTime)}${ending}`;
}
