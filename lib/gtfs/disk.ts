import { createReadStream } from 'node:fs';
import { opendir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import zlib from 'node:zlib';
import yauzl from 'yauzl';
import { InputError } from '../common/input-error.ts';
import { Feed, type FeedOptions } from './feed.ts';
import { GTFS_LIMITS } from './limits.ts';
import { ENTRY_FAULTS, notAZip, type SourceFile, tooManyEntries } from './source.ts';

/** The files of a zip or a folder. */
interface Source {
  readonly files: readonly SourceFile[];
  close(): void;
}

const FOLDER_DEPTH = 2;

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
  if (entry.isEncrypted()) throw fault(ENTRY_FAULTS.locked);
  if (!entry.canDecodeFileData()) throw fault(ENTRY_FAULTS.rare);
  let checksum = 0;
  try {
    // The stream fails as soon as it outgrows the size that the zip declares, so that size can be trusted.
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      // yauzl leaves checksums to its caller. Node has `crc32` from 20.15 on.
      checksum = zlib.crc32?.(chunk, checksum) ?? entry.crc32;
      yield chunk;
    }
  } catch (cause) {
    throw fault(ENTRY_FAULTS.damaged((cause as Error).message), cause);
  }
  if (checksum !== entry.crc32) throw fault(ENTRY_FAULTS.damaged('wrong checksum'));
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
    throw notAZip(cause, zip && `is a damaged zip (${(cause as Error).message})`);
  }
}

async function openSource(path: string): Promise<Source> {
  const found = await stat(path);
  if (found.isDirectory()) return openFolder(path);
  if (!found.isFile()) throw new InputError('is neither a file nor a folder; save the feed as a file first');
  return openZip(path);
}

/** Opens a zip or a folder for as long as `work` runs. */
export async function withFeed<Result>(
  path: string,
  options: FeedOptions,
  work: (feed: Feed) => Promise<Result>,
): Promise<Result> {
  const source = await openSource(path);
  try {
    return await work(new Feed(source.files, options));
  } finally {
    source.close();
  }
}
