import { mkdir, open, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Level } from 'level';
import { z } from 'zod';
import { InputError } from '../../lib/common/input-error.ts';

/** Version 1 differs only in that its table lacks the `due` index, which it is given when the table is opened. */
const FORMAT_VERSION = 2;

const stateSchema = z.object({
  version: z.literal([1, FORMAT_VERSION]),
  /** When the schedule last fired. */
  scheduledAt: z.iso.datetime(),
  /** `through` is the last date that was given a departure. Absent until the example route has been loaded. */
  example: z.union([z.literal('deleted'), z.object({ through: z.iso.date().optional() })]).optional(),
});

export type FolderState = z.infer<typeof stateSchema>;

const FAULTS: Record<string, string> = {
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EEXIST: 'it is a file',
  ENOTDIR: 'part of its path is a file',
};

/** Writes a file that only its owner can read, and that is whole or absent after a crash. */
export async function writePrivateFile(file: string, content: string): Promise<void> {
  const handle = await open(`${file}.partial`, 'w', 0o600);
  try {
    await handle.writeFile(content);
    await handle.sync();
  } finally {
    await handle.close();
  }
  await rename(`${file}.partial`, file);
}

/** A file's text, or `undefined` if there is no such file. */
export function readIfPresent(file: string): Promise<string | undefined> {
  return readFile(file, 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') return undefined;
    throw error;
  });
}

function parseState(text: string, source: string): FolderState {
  try {
    const value = JSON.parse(text);
    if (!(value.version > FORMAT_VERSION)) return stateSchema.parse(value);
  } catch (cause) {
    throw new InputError('is damaged; restore it from a backup, or delete it to have it made anew', { source, cause });
  }
  throw new InputError('was written by a newer version of Fareline; upgrade to use this data', { source });
}

/** LevelDB takes the operating system's file lock, which ends with its process: a crash leaves nothing stale. */
async function lock(path: string): Promise<Level> {
  const held = new Level(join(path, 'lock'));
  try {
    await held.open();
    return held;
  } catch (error) {
    const cause = (error as Error).cause as NodeJS.ErrnoException;
    if (cause.code !== 'LEVEL_LOCKED') throw cause;
    const advice = 'stop that one, or set FARELINE_DATA to another folder';
    throw new InputError(`the data folder is already in use by another "fareline serve"; ${advice}`, { source: path });
  }
}

/** The folder that holds a local service's data, locked against a second server until it is closed. */
export class DataFolder {
  readonly path: string;
  readonly #lock: Level;
  #state: FolderState;
  #saved: Promise<void> = Promise.resolve();

  private constructor(path: string, held: Level, state: FolderState) {
    this.path = path;
    this.#lock = held;
    this.#state = state;
  }

  static async open(path: string): Promise<DataFolder> {
    let held: Level | undefined;
    try {
      if (await mkdir(path, { recursive: true, mode: 0o700 })) await writeFile(join(path, '.gitignore'), '*\n');
      held = await lock(path);
      const file = join(path, 'fareline.json');
      const text = await readIfPresent(file);
      const fresh: FolderState = { version: FORMAT_VERSION, scheduledAt: new Date().toISOString() };
      const folder = new DataFolder(path, held, text === undefined ? fresh : parseState(text, file));
      // Before anything else changes, so that an earlier release never opens a folder that is half upgraded.
      await folder.update({ version: FORMAT_VERSION });
      return folder;
    } catch (cause) {
      await held?.close();
      if (cause instanceof InputError) throw cause;
      const { code = '', message } = cause as NodeJS.ErrnoException;
      const advice = 'set FARELINE_DATA to a folder that you can write to';
      throw new InputError(`cannot be the data folder: ${FAULTS[code] ?? message}; ${advice}`, { source: path, cause });
    }
  }

  get state(): FolderState {
    return this.#state;
  }

  update(change: Partial<FolderState>): Promise<void> {
    this.#state = { ...this.#state, ...change };
    const save = () => writePrivateFile(join(this.path, 'fareline.json'), `${JSON.stringify(this.#state, null, 2)}\n`);
    this.#saved = this.#saved.then(save, save);
    return this.#saved;
  }

  async close(): Promise<void> {
    await this.#saved.catch(() => {});
    await this.#lock.close();
  }
}
