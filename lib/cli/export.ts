import { once } from 'node:events';
import { ApiError } from '../api/client.ts';
import { InputError } from '../common/input-error.ts';
import { adminClient, blame } from './remote.ts';

interface CsvRequest {
  readonly url: string;
  readonly path: string;
  /** Each parameter is the option of the same name. */
  readonly query: Readonly<Record<string, string | undefined>>;
  /** By which the answer is recognised. */
  readonly firstColumn: string;
}

/** Prints a CSV file that the service gives in pages, as one file. */
export async function printCsv({ url, path, query, firstColumn }: CsvRequest): Promise<void> {
  const search = new URLSearchParams(Object.entries(query).flatMap(([name, value]) => (value ? [[name, value]] : [])));
  let isFirst = true;
  try {
    for await (const page of adminClient(url).pages(`${path}?${search}`)) {
      if (!page.replace(/^\uFEFF/, '').startsWith(`${firstColumn},`)) {
        throw new Error("the answer is not the CSV that was asked for; is --url a Fareline service's?");
      }
      // Each page is a whole file, under its own header.
      const text = isFirst ? page : page.slice(page.indexOf('\n') + 1);
      if (!process.stdout.write(text)) await once(process.stdout, 'drain');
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
