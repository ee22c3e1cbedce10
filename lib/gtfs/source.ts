import { createReadStream } from 'node:fs';
import { opendir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import zlib from 'node:zlib';
import yauzl from 'yauzl';
import { InputError } from '../common/input-error.ts';
import { GTFS_LIMITS } from './limits.ts';

export interface SourceFile {
  /** Within the zip or the folder, with forward slashes. */
  readonly path: string;
  /** Unpacked. */
  readonly size: number;
  bytes(): AsyncIterable<Buffer>;
}

/** The files of a zip or a folder. */
export interface Source {
  readonly files: readonly SourceFile[];
  close(): void;
}

const FOLDER_DEPTH = 2;

function tooManyEntries(): InputError {
  return new InputError(`holds more than the limit of ${GTFS_LIMITS.entries.toLocaleString('en')} files`);
}

async function openFolder(root: string): Promise<Source> {
  const files: SourceFile[] = [];
  const folders = [''];
  let entries = 0;
  for (const folder of folders) {
    for await (const { name } of await opendir(join(root, folder))) {
      if (++entries > GTFS_LIMITS.entries) throw tooManyEntries();
      const path = folder + name;
      // `stat` follows links, and fails on one that leads nowhere, which is no file of the feed.
      const found = name.startsWith('.') ? undefined : await stat(join(root, path)).catch(() => undefined);
      if (found?.isFile()) files.push({ path, size: found.size, bytes: () => createReadStream(join(root, path)) });
      else if (found?.isDirectory() && path.split('/').length <= FOLDER_DEPTH) folders.push(`${path}/`);
    }
    if (folder === '' && files.some(({ path }) => path.toLowerCase() === 'trips.txt')) break;
  }
  return { files, close: () => {} };
}

async function* unpack(zip: yauzl.ZipFile, entry: yauzl.Entry): AsyncIterable<Buffer> {
  const fault = (message: string, cause?: unknown): InputError =>
    new InputError([{ path: entry.fileName, message }], { cause });
  if (entry.isEncrypted()) throw fault('is locked by a password; unpack the zip and name its folder');
  if (!entry.canDecodeFileData()) throw fault('is packed by a rare method; unpack the zip and name its folder');
  let checksum = 0;
  try {
    // The stream fails as soon as it outgrows the size that the zip declares, so that size can be trusted.
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      // yauzl leaves checksums to its caller. Node has `crc32` from 20.15 on.
      checksum = zlib.crc32?.(chunk, checksum) ?? entry.crc32;
      yield chunk;
    }
  } catch (cause) {
    throw fault(`is damaged in the zip (${(cause as Error).message}); get the feed again`, cause);
  }
  if (checksum !== entry.crc32) throw fault('is damaged in the zip (wrong checksum); get the feed again');
}

async function openZip(path: string): Promise<Source> {
  let zip: yauzl.ZipFile | undefined;
  try {
    const opened = await yauzl.openPromise(path, { autoClose: false });
    zip = opened;
    if (opened.entryCount > GTFS_LIMITS.entries) throw tooManyEntries();
    const files: SourceFile[] = [];
    for await (const entry of opened.eachEntry()) {
      files.push({ path: entry.fileName, size: entry.uncompressedSize, bytes: () => unpack(opened, entry) });
    }
    return { files, close: () => opened.close() };
  } catch (cause) {
    zip?.close();
    if (cause instanceof InputError || 'syscall' in (cause as Error)) throw cause;
    const reason = zip ? `is a damaged zip (${(cause as Error).message})` : 'is not a zip, or is cut short';
    throw new InputError(`${reason}; a feed is a zip or a folder of GTFS files`, { cause });
  }
}

export async function openSource(path: string): Promise<Source> {
  const found = await stat(path);
  if (found.isDirectory()) return openFolder(path);
  if (!found.isFile()) throw new InputError('is neither a file nor a folder; save the feed as a file first');
  return openZip(path);
}
