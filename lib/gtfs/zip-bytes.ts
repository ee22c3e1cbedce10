import { type UnzipFileInfo, unzipSync } from 'fflate';
import { InputError } from '../common/input-error.ts';
import { GTFS_LIMITS } from './limits.ts';
import { ENTRY_FAULTS, notAZip, type SourceFile, tooManyEntries } from './source.ts';

const CHUNK_BYTES = 2 ** 18;
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes[i]) & 0xff];
  return ~crc >>> 0;
}

/** What fflate passes over in the zip's directory, for its last `count` entries in order. */
function entryChecks(zip: Uint8Array, count: number): { isLocked: boolean; checksum: number }[] {
  const [ENTRY_MARK, ENTRY_BYTES] = [0x02014b50, 46];
  const view = new DataView(zip.buffer, zip.byteOffset, zip.length);
  const checks = [];
  for (let at = zip.length - ENTRY_BYTES; checks.length < count; at--) {
    if (view.getUint32(at, true) !== ENTRY_MARK) continue;
    checks.push({ isLocked: (zip[at + 8] & 1) === 1, checksum: view.getUint32(at + 16, true) });
  }
  return checks.reverse();
}

function* unpack(zip: Uint8Array, name: string, isLocked: boolean, checksum: number): Iterable<Uint8Array> {
  const fault = (message: string, cause?: unknown): InputError => new InputError([{ path: name, message }], { cause });
  if (isLocked) throw fault(ENTRY_FAULTS.locked);
  let bytes: Uint8Array;
  try {
    bytes = unzipSync(zip, { filter: (entry) => entry.name === name })[name];
  } catch (cause) {
    throw fault(ENTRY_FAULTS.damaged((cause as Error).message), cause);
  }
  if (crc32(bytes) !== checksum) throw fault(ENTRY_FAULTS.damaged('wrong checksum'));
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}

/** The files of a zip that is in memory, as a browser has it. Each is unpacked whole when it is read. */
export function zipFiles(zip: Uint8Array): SourceFile[] {
  const entries: UnzipFileInfo[] = [];
  const list = (entry: UnzipFileInfo): boolean => {
    if (entries.push(entry) > GTFS_LIMITS.entries) throw tooManyEntries();
    return false;
  };
  try {
    unzipSync(zip, { filter: list });
    return entryChecks(zip, entries.length).map(({ isLocked, checksum }, i) => ({
      path: entries[i].name.replaceAll('\\', '/'),
      size: entries[i].originalSize,
      bytes: () => unpack(zip, entries[i].name, isLocked, checksum),
    }));
  } catch (cause) {
    throw cause instanceof InputError ? cause : notAZip(cause);
  }
}
