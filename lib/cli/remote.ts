import { InvalidArgumentError, Option } from 'commander';
import { ApiClient, ApiError } from '../api/client.ts';
import { InputError } from '../common/input-error.ts';

function parseUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname) return url.href;
  throw new InvalidArgumentError('It must be the address of a service, such as http://127.0.0.1:8787.');
}

/** The `--url` of the commands that call a service. */
export function urlOption(): Option {
  return new Option('--url <url>', "the service's address, without /v1").argParser(parseUrl).makeOptionMandatory();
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
  const key = keyFromEnvironment('FARELINE_ADMIN_KEY');
  if (!key) throw new InputError("is not set; set it to the service's admin key", { source: 'FARELINE_ADMIN_KEY' });
  return new ApiClient(url, key);
}

/** Puts a refusal down to the input that caused it. */
export function blame(source: string): (error: unknown) => never {
  return (cause) => {
    if (!(cause instanceof ApiError)) throw cause;
    if ([400, 409, 413].includes(cause.status)) throw new InputError(cause.issues, { source, cause });
    if ([401, 403].includes(cause.status)) {
      throw new InputError("is not this service's admin key", { source: 'FARELINE_ADMIN_KEY', cause });
    }
    if (cause.status !== 404) throw cause;
    throw new InputError(`${cause.message}; give the service's address, with any stage and without /v1`, {
      source: '--url',
      cause,
    });
  };
}
