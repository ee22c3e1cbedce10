import { randomBytes } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { SecretName, SecretVersions } from '../../lib/sales/secrets.ts';
import { readIfPresent, writePrivateFile } from './data-folder.ts';

const FILE_NAMES: Record<SecretName, string> = { admin: 'admin-key', sales: 'sales-key', signing: 'signing-secret' };

export type GivenSecrets = Partial<Record<SecretName, string>>;

/** One private file for each secret, and FILE.previous beside it during a rotation. They are read anew each time. */
export class SecretFiles {
  readonly #folder: string;
  readonly #given: GivenSecrets;

  private constructor(dataFolder: string, given: GivenSecrets) {
    this.#folder = join(dataFolder, 'secrets');
    this.#given = given;
  }

  /** Makes the secrets that are neither given nor kept from before. Those that are given never reach the disk. */
  static async open(dataFolder: string, given: GivenSecrets): Promise<SecretFiles> {
    const secrets = new SecretFiles(dataFolder, given);
    await mkdir(secrets.#folder, { recursive: true, mode: 0o700 });
    for (const name of Object.keys(FILE_NAMES) as SecretName[]) {
      if (given[name] || (await readIfPresent(secrets.file(name)))?.trim()) continue;
      await writePrivateFile(secrets.file(name), `${randomBytes(24).toString('hex')}\n`);
    }
    return secrets;
  }

  file(name: SecretName): string {
    return join(this.#folder, FILE_NAMES[name]);
  }

  async read(name: SecretName): Promise<SecretVersions> {
    const given = this.#given[name];
    if (given) return { current: given };
    const files = [this.file(name), `${this.file(name)}.previous`];
    const [current, previous] = await Promise.all(files.map(async (file) => (await readIfPresent(file))?.trim()));
    if (!current) throw new Error(`${this.file(name)} is empty or missing`);
    return { current, previous };
  }
}
