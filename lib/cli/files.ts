import { createReadStream } from 'node:fs';
import { access, constants, realpath, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError } from '../common/input-error.ts';
import { syntaxFault } from '../route/json-syntax.ts';
import { ROUTE_LIMITS } from '../route/limits.ts';
import { parseRoute } from '../route/parse.ts';
import type { Route } from '../route/schema.ts';
import { decodeUnicode } from '../text/unicode.ts';

const FILE_FAULTS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'no such file or folder',
  EISDIR: 'is a folder, not a file',
  EACCES: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
};

/** Bad input or a file fault, under the file's name. Any other error stays as it is. */
export function faultIn(source: string, cause: unknown): unknown {
  if (cause instanceof InputError) return new InputError(cause.issues, { source, cause });
  const fault = cause instanceof Error && 'code' in cause ? FILE_FAULTS[String(cause.code)] : undefined;
  return fault ? new InputError(fault, { source, cause }) : cause;
}

/** Runs `work`, and puts the file's name on any bad input or file fault that it meets. */
export async function aboutFile<Result>(source: string, work: () => Promise<Result> | Result): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    throw faultIn(source, cause);
  }
}

/** Up to so many bytes from the start of a file, so that a huge one is never read whole. */
export async function firstBytes(file: string, count: number): Promise<Buffer> {
  return Buffer.concat(await createReadStream(file, { end: count - 1 }).toArray());
}

function parseJson(text: string): unknown {
  if (text.trim() === '') throw new InputError('is empty');
  try {
    return JSON.parse(text);
  } catch (cause) {
    const fault = syntaxFault(text);
    const issues = fault && [{ path: `line ${fault.line}, column ${fault.column}`, message: fault.message }];
    throw new InputError(issues ?? 'is not valid JSON', { cause });
  }
}

/** A JSON file of up to 4 MB, in UTF-8 or UTF-16. */
export function readJsonFile(file: string): Promise<unknown> {
  return aboutFile(file, async () => {
    // The limit is on the document as UTF-8; in UTF-16 the same text takes twice the bytes, and a mark.
    const mostBytes = 2 * ROUTE_LIMITS.documentBytes + 2;
    const bytes = await firstBytes(file, mostBytes + 1);
    const text = bytes.length > mostBytes ? undefined : decodeUnicode(bytes);
    if (text === undefined || Buffer.byteLength(text) > ROUTE_LIMITS.documentBytes) {
      throw new InputError(`is larger than the limit of ${ROUTE_LIMITS.documentBytes / 2 ** 20} MB`);
    }
    return parseJson(text);
  });
}

export async function readRouteFile(file: string): Promise<Route> {
  const value = await readJsonFile(file);
  return aboutFile(file, () => parseRoute(value));
}

/** Before the work, so that a slip costs neither the wait nor a route. */
export function checkOutputFile(file: string, routeFiles: readonly (string | undefined)[]): Promise<void> {
  const existing = async (path?: string): Promise<string | undefined> => path && realpath(path).catch(() => undefined);
  return aboutFile(file, async () => {
    const target = await existing(file);
    if (!target) return access(dirname(file), constants.W_OK);
    if ((await stat(target)).isDirectory()) throw new InputError(FILE_FAULTS.EISDIR);
    if ((await Promise.all(routeFiles.map(existing))).includes(target)) {
      throw new InputError('is a route that the output would overwrite; choose another name');
    }
    return access(target, constants.W_OK);
  });
}

export function writeOutputFile(file: string, content: string | Uint8Array): Promise<void> {
  return aboutFile(file, () => writeFile(file, content));
}
