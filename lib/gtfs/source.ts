// Where a feed's files come from: disk.ts streams them, and zip-bytes.ts unpacks a zip that is in memory.
import { InputError } from '../common/input-error.ts';
import type { Bytes } from '../text/lines.ts';
import { GTFS_LIMITS } from './limits.ts';

export interface SourceFile {
  /** Within the zip or the folder, with forward slashes. */
  readonly path: string;
  /** Unpacked. */
  readonly size: number;
  bytes(): Bytes;
}

export const ENTRY_FAULTS = {
  locked: 'is locked by a password; unpack the zip and name its folder',
  rare: 'is packed by a rare method; unpack the zip and name its folder',
  damaged: (reason: string): string => `is damaged in the zip (${reason}); get the feed again`,
};

export function tooManyEntries(): InputError {
  return new InputError(`holds more than the limit of ${GTFS_LIMITS.entries.toLocaleString('en')} files`);
}

export function notAZip(cause: unknown, reason = 'is not a zip, or is cut short'): InputError {
  return new InputError(`${reason}; a feed is a zip or a folder of GTFS files`, { cause });
}
