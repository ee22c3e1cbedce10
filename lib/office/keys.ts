// Keys that an operator makes and revokes. One is `fl_ID_SECRET`, and only its hash is stored.
import { createHash, timingSafeEqual } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { changeOf, type NewEvent } from '../common/event.ts';
import { show } from '../common/input-error.ts';
import type { RecordStore } from '../common/record-store.ts';
import { Refusal } from '../common/refusal.ts';
import { isoOf } from '../common/time.ts';
import type { Services } from '../sales/services.ts';

export const ROLES = ['admin', 'sales', 'clerk', 'viewer'] as const;
export type Role = (typeof ROLES)[number];

export const KEY_LIMITS = { keys: 1_000, nameLength: 100 } as const;
/** A revoked key works for at most this long on another instance. */
const KEEP_MS = 25_000;
const NAMED_KEY = /^fl_([0-9a-f]{12})_[\w-]{43}$/;

export const keyRecordSchema = z.object({
  id: z.string(),
  version: z.int(),
  deleted: z.boolean().optional(),
  name: z.string(),
  role: z.enum(ROLES),
  hash: z.hex().length(64),
  createdAt: z.number(),
});
type KeyRecord = z.infer<typeof keyRecordSchema>;

export interface Caller {
  /** The name of its key. */
  readonly actor: string;
  readonly role: Role;
}

export interface Key {
  readonly id: string;
  readonly name: string;
  readonly role: Role;
  readonly createdAt: string;
}

// Digests are compared, so that the time taken doesn't tell a key's length either.
const digest = (key: string): Buffer => createHash('sha256').update(key).digest();

const shown = ({ id, name, role, createdAt }: KeyRecord): Key => ({ id, name, role, createdAt: isoOf(createdAt) });

export class Keys {
  private readonly seen = new LRUCache<string, { record?: KeyRecord; at: number }>({ max: 2 * KEY_LIMITS.keys });

  /** Of the deployment's own keys, which every request is compared with. */
  private readonly digests = new LRUCache<string, Buffer>({ max: 8, memoMethod: digest });

  constructor(
    private readonly store: RecordStore<KeyRecord>,
    private readonly services: Pick<Services, 'now' | 'randomBytes' | 'secrets'>,
  ) {}

  /** Whose key it is: a named one, or one of the deployment's two. */
  async callerOf(key: string): Promise<Caller | undefined> {
    const given = digest(key);
    const id = NAMED_KEY.exec(key)?.[1];
    const record = id === undefined ? undefined : await this.recent(id);
    if (record && !record.deleted && timingSafeEqual(Buffer.from(record.hash, 'hex'), given)) {
      return { actor: record.name, role: record.role };
    }
    const role = await this.services.secrets.match(['admin', 'sales'], (known) =>
      timingSafeEqual(this.digests.memo(known), given),
    );
    return role && { actor: role, role };
  }

  async create({ name, role }: Pick<Key, 'name' | 'role'>, actor: string): Promise<Key & { key: string }> {
    if ((await this.store.ids(KEY_LIMITS.keys)).length === KEY_LIMITS.keys) {
      throw new Refusal(
        'too-large',
        `there are ${KEY_LIMITS.keys.toLocaleString('en')} keys, which is the limit; revoke one first`,
      );
    }
    const { randomBytes, now } = this.services;
    const id = Buffer.from(randomBytes(6)).toString('hex');
    const key = `fl_${id}_${Buffer.from(randomBytes(32)).toString('base64url')}`;
    const record = { id, version: 1, name, role, hash: digest(key).toString('hex'), createdAt: now() };
    // The id is random, so only an earlier try of this write can have taken it.
    await this.store.write(record, this.eventOf('created', id, actor, changeOf({}, { name, role })));
    return { ...shown(record), key };
  }

  /** Oldest first. */
  async list(): Promise<Key[]> {
    const records = await this.store.readAll(await this.store.ids(2 * KEY_LIMITS.keys));
    return records
      .flatMap((record) => (record && !record.deleted ? record : []))
      .sort((a, b) => a.createdAt - b.createdAt)
      .map(shown);
  }

  async revoke(id: string, actor: string): Promise<void> {
    const record = await this.store.read(id);
    if (!record || record.deleted) throw new Refusal('not-found', `there is no key ${show(id)}`);
    const { name, role, version } = record;
    const revoked = { ...record, version: version + 1, deleted: true };
    // Whoever wins a race for a key has revoked it too.
    await this.store.write(revoked, this.eventOf('deleted', id, actor, changeOf({ name, role })));
    this.seen.set(id, { record: revoked, at: this.services.now() });
  }

  /** For when another thread of this machine has changed something. */
  forget(): void {
    this.seen.clear();
  }

  private eventOf(what: string, id: string, actor: string, change: NewEvent['change']): NewEvent {
    return { at: this.services.now(), type: `key.${what}`, actor, subject: `keys/${id}`, change };
  }

  private async recent(id: string): Promise<KeyRecord | undefined> {
    const at = this.services.now();
    const last = this.seen.get(id);
    if (last && Math.abs(at - last.at) < KEEP_MS) return last.record;
    const record = await this.store.read(id);
    if (!this.seen.get(id)?.record?.deleted) this.seen.set(id, { record, at });
    return record;
  }
}
