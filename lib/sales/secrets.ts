import type { Log } from '../common/telemetry.ts';

export type SecretName = 'admin' | 'sales' | 'signing';

export interface SecretVersions {
  readonly current: string;
  /** Still accepted, so that a rotation breaks no caller and no quote. */
  readonly previous?: string;
  /** When `current` was made, in epoch milliseconds. */
  readonly rotatedAt?: number;
}

export type SecretSource = (name: SecretName) => Promise<SecretVersions>;

/** A withdrawn value works for at most this long. */
const KEEP_MS = 5 * 60_000;
/** An unknown value may be a new one, and is worth another look, but a flood of bad keys is not. */
const RECHECK_MS = 5_000;
/** By then every warm instance either knows a new signing secret or will look it up. */
const SPREAD_MS = 60_000;

interface Reading {
  readonly at: number;
  readonly versions: Promise<SecretVersions>;
}

/** The two keys and the signing secret, cached. */
export class Secrets {
  private readonly readings = new Map<SecretName, Reading>();

  constructor(
    private readonly source: SecretSource,
    private readonly now: () => number,
    private readonly log: Log,
  ) {}

  /** The secret to sign with. */
  async signing(): Promise<string> {
    const { current, previous, rotatedAt } = await this.read('signing', KEEP_MS);
    const isNew = rotatedAt !== undefined && this.now() - rotatedAt < SPREAD_MS;
    return isNew ? (previous ?? current) : current;
  }

  /** The first of these secrets whose current or previous value `fits`, which must compare in constant time. */
  async match<Name extends SecretName>(
    names: readonly Name[],
    fits: (value: string) => boolean,
  ): Promise<Name | undefined> {
    for (const maxAgeMs of [KEEP_MS, RECHECK_MS]) {
      const secrets = await Promise.all(names.map((name) => this.read(name, maxAgeMs)));
      const found = secrets.findIndex(({ current, previous }) => fits(current) || (!!previous && fits(previous)));
      if (found >= 0) return names[found];
    }
    return undefined;
  }

  private read(name: SecretName, maxAgeMs: number): Promise<SecretVersions> {
    const last = this.readings.get(name);
    if (last && Math.abs(this.now() - last.at) < maxAgeMs) return last.versions;
    const versions = this.source(name).catch(async (error: unknown) => {
      const known = await last?.versions.catch(() => undefined);
      if (known) {
        this.log.warn('a secret could not be read, so its last values stay in use', { secret: name, error });
        return known;
      }
      this.readings.delete(name);
      throw error;
    });
    this.readings.set(name, { at: this.now(), versions });
    return versions;
  }
}
