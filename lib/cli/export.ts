import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { ApiError } from '../api/client.ts';
import { InputError } from '../common/input-error.ts';
import { checkOutputFile } from './files.ts';
import { adminClient, blame } from './remote.ts';

interface CsvRequest {
  readonly url: string;
  readonly path: string;
  /** Each parameter is the option of the same name. */
  readonly query: Readonly<Record<string, string | undefined>>;
  /** By which the answer is recognised. */
  readonly firstColumn: string;
}

/** By which a spreadsheet knows UTF-8. */
const BYTE_ORDER_MARK = '\uFEFF';

/** A CSV file that the service gives in pages, each under its own header, as one text. */
async function* joinedPages({ url, path, query, firstColumn }: CsvRequest, start = ''): AsyncIterable<string> {
  const search = new URLSearchParams(Object.entries(query).flatMap(([name, value]) => (value ? [[name, value]] : [])));
  let isFirst = true;
  try {
    for await (const page of adminClient(url).pages(`${path}?${search}`)) {
      if (!page.startsWith(`${firstColumn},`)) {
        throw new Error("the answer is not the CSV that was asked for; is --url a Fareline service's?");
      }
      yield isFirst ? start + page : page.slice(page.indexOf('\n') + 1);
      isFirst = false;
    }
  } catch (cause) {
    if (!(cause instanceof ApiError)) throw cause;
    if (cause.issues.some(({ path }) => Object.hasOwn(query, path))) {
      throw new InputError(
        cause.issues.map(({ path, message }) => ({ path: `--${path}`, message })),
        { cause },
      );
    }
    if (cause.status === 404) throw new InputError(`${cause.message}; check the route's id and --url`, { cause });
    blame(path)(cause);
  }
}

export async function printCsv(request: CsvRequest): Promise<void> {
  for await (const text of joinedPages(request)) {
    if (!process.stdout.write(text)) await once(process.stdout, 'drain');
  }
}

/** For a spreadsheet. The file is whole, or as it was. */
export async function saveCsv(request: CsvRequest, file: string): Promise<void> {
  await checkOutputFile(file, []);
  const partial = `${file}.partial`;
  try {
    await pipeline(joinedPages(request, BYTE_ORDER_MARK), createWriteStream(partial));
    await rename(partial, file);
  } finally {
    await rm(partial, { force: true });
  }
}
