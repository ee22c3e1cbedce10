import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InvalidArgumentError, Option } from 'commander';
import { ApiClient, ApiError } from '../api/client.ts';
import { InputError } from '../common/input-error.ts';

const THIS_MACHINE = ['127.0.0.1', 'localhost'];

export const KEY_HELP = `The admin key comes from FARELINE_ADMIN_KEY. Without it, the service on this
machine is called with the key in its data folder: FARELINE_DATA, or .fareline.`;

const dataFolder = (): string => process.env.FARELINE_DATA || '.fareline';

function readKept(...path: string[]): string | undefined {
  try {
    return readFileSync(join(dataFolder(), ...path), 'utf8').trim() || undefined;
  } catch {
    return undefined;
  }
}

/** Where `fareline serve` listens, for the data folder in use. */
function localUrl(): string {
  return readKept('url') ?? `http://127.0.0.1:${Number(process.env.PORT) || 8787}`;
}

/** The folder's key goes to no other machine, nor to another port of this one. */
function isLocal(url: string): boolean {
  const { hostname, port } = new URL(url);
  return THIS_MACHINE.includes(hostname) && URL.canParse(localUrl()) && port === new URL(localUrl()).port;
}

function parseUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname) return url.href;
  throw new InvalidArgumentError('It must be the address of a service, such as http://127.0.0.1:8787.');
}

/** The `--url` of the commands that call a service. */
export function urlOption(): Option {
  return new Option('--url <url>', "the service's address, without /v1")
    .argParser(parseUrl)
    .default(localUrl(), 'the one that fareline serve runs here');
}

/** The key in this environment variable, if it is set. No message ever shows it. */
export function keyFromEnvironment(variable: string): string | undefined {
  const key = process.env[variable]?.trim();
  if (!key) return undefined;
  if (/^[!-~]+$/.test(key)) return key;
  throw new InputError('must be printable ASCII without spaces, since it travels in an HTTP header', {
    source: variable,
  });
}

export function adminClient(url: string): ApiClient {
  const key = keyFromEnvironment('FARELINE_ADMIN_KEY') ?? (isLocal(url) ? readKept('secrets', 'admin-key') : undefined);
  if (key) return new ApiClient(url, key);
  const local =
    'or start "fareline serve" in this folder, or set FARELINE_DATA to the data folder of the one that runs';
  const advice = THIS_MACHINE.includes(new URL(url).hostname) ? `, ${local}` : '';
  throw new InputError(`is not set; set it to the service's admin key${advice}`, { source: 'FARELINE_ADMIN_KEY' });
}

/** Puts a refusal down to the input that caused it. */
export function blame(source: string): (error: unknown) => never {
  return (cause) => {
    if (!(cause instanceof ApiError)) throw cause;
    if ([400, 409, 413].includes(cause.status)) throw new InputError(cause.issues, { source, cause });
    if ([401, 403].includes(cause.status)) {
      const fault = keyFromEnvironment('FARELINE_ADMIN_KEY')
        ? "is not this service's admin key"
        : `is not set, and the key in ${dataFolder()} is not this service's; set it to the service's admin key`;
      throw new InputError(fault, { source: 'FARELINE_ADMIN_KEY', cause });
    }
    if (cause.status !== 404) throw cause;
    throw new InputError(`${cause.message}; give the service's address, with any stage and without /v1`, {
      source: '--url',
      cause,
    });
  };
}
